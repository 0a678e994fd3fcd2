import { sketch } from "../../manage/change.ts";
import { survey } from "../../manage/intents.ts";
import { diffSpans } from "../../manage/wording.ts";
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
  const { diffFinding } = await import("../../manage/diff.ts");
  const draft = sketch(context);
  const findings = (await survey(context, draft, { paths })).filter(({ state }) => state !== "ok");
  for (const finding of findings) {
    for (const span of diffSpans(diffFinding(draft.base, finding, { secrets: out.isTerminal }))) {
      out.quote(span);
    }
  }
  for (const notice of draft.plan().notices) out.warn(notice);
  if (findings.length === 0) out.summary("No differences.");
  return 0;
}
