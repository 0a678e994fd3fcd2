import type { Outcome } from "../../manage/change.ts";
import { describeActions } from "../../manage/display/summary.ts";
import type { Notice } from "../../source/entry.ts";
import type { Line } from "../../system/style.ts";
import { noticeLines, problemLines, tell } from "../dialogs.ts";
import type { Screen } from "../screen.ts";

/** The last box of the welcome: what was done, what was not, and what to do next. */
export function report(
  screen: Screen,
  { plan, failure }: Outcome,
  warnings: readonly Notice[],
  next: readonly string[],
): Promise<void> {
  const lines: Line[] = [
    [["green", "Done: "], `${describeActions(plan.actions, "done") || "the repo is ready"}.`],
    ...warnings.flatMap((notice) => noticeLines(notice, "warning")),
    ...problemLines(plan),
    ...failure ? noticeLines(failure, "error") : [],
    [],
    ...next.map((text) => [text]),
  ];
  screen.heading = () => [["bold", " Welcome to dotfiler."]];
  return tell(screen, "Ready", lines);
}
