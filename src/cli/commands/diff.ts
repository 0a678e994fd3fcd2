import { diffSpans } from "../../manage/display/colours.ts";
import { readOnlyDraft } from "../../manage/drafts.ts";
import { findStates } from "../../manage/status.ts";
import { isOk } from "../../plan/states.ts";
import { command } from "../command.ts";
import { SOME_PATHS } from "../flags.ts";
import type { Invocation } from "../invocation.ts";

export const diffCommand = command({
  name: "diff",
  summary: "show how the home differs from what the repo wants",
  examples: [["diff", "every difference"], ["diff ~/.config/nvim", "those in one folder"]],
  operands: [SOME_PATHS],
  run: showDiff,
});

export async function showDiff({ context, out }: Invocation, paths: readonly string[]): Promise<number> {
  const { diffPath } = await import("../../manage/display/diff.ts");
  const draft = readOnlyDraft(context);
  const managedPaths = (await findStates(context, draft, { paths })).filter((path) => !isOk(path));
  for (const managed of managedPaths) {
    for (const span of diffSpans(diffPath(draft.base, managed, { secrets: out.isTerminal }))) {
      out.quote(span);
    }
  }
  for (const notice of draft.plan().notices) out.warn(notice);
  if (managedPaths.length === 0) out.summary("No differences.");
  return 0;
}
