import { diffSpans } from "../../manage/display/colours.ts";
import { diffPath } from "../../manage/display/diff.ts";
import { readOnlyDraft } from "../../manage/drafts.ts";
import { warningsOf } from "../../manage/status.ts";
import { isOk } from "../../plan/states.ts";
import { findOverview } from "../../sync/overview.ts";
import type { Invocation } from "../invocation.ts";
import { outgoingAdvice, outgoingRemark } from "../print_outgoing.ts";

export async function showHomeDiff({ context, out }: Invocation, paths: readonly string[]): Promise<number> {
  const draft = readOnlyDraft(context);
  const { managedPaths, outgoing } = await findOverview(context, draft, {
    paths,
    withoutOutgoing: !out.isTerminal,
  });
  const differing = managedPaths.filter((path) => !isOk(path));
  for (const managed of differing) {
    for (const span of diffSpans(diffPath(draft.base, managed, { secrets: out.isTerminal }))) {
      out.quote(span);
    }
  }
  for (const notice of warningsOf(draft)) out.warn(notice);
  if (outgoing.length > 0) {
    const start = differing.length === 0 ? "The home matches the repo, which has" : "The repo also has";
    out.summary(`${start} ${outgoingRemark(outgoing)}`);
    out.summary(["dim", outgoingAdvice(context, outgoing)]);
  } else if (differing.length === 0) out.summary("No differences.");
  return 0;
}

export async function showOutgoingDiff(
  { context, out }: Invocation,
  paths: readonly string[],
): Promise<number> {
  const { diffOutgoing, diffOutgoingWithSecrets, readFilters, readScreen } = await import(
    "../../sync/outgoing_diff.ts"
  );
  const { outgoing } = await findOverview(context, readOnlyDraft(context), { paths });
  const filters = await readFilters(outgoing);
  const screen = out.isTerminal ? undefined : await readScreen(context, outgoing, filters);
  for (const file of outgoing) {
    const lines = screen
      ? diffOutgoing(file, filters, screen)
      : await diffOutgoingWithSecrets(context, file, filters);
    for (const span of diffSpans(lines)) out.quote(span);
  }
  if (outgoing.length === 0) out.summary("Nothing is waiting to be sent.");
  return 0;
}
