/** A plan's lines are the same in a dry run and after a real one. Only the closing remark differs. */
import { countVerbs } from "../apply/journal.ts";
import type { Outcome } from "../manage/change.ts";
import { type Item, itemLine, itemTail } from "../manage/display/plan_lines.ts";
import { describeActions, listCounts } from "../manage/display/summary.ts";
import type { Question } from "../plan/plan.ts";
import type { Colour } from "../system/style.ts";
import type { Output } from "./output.ts";

export function printItems(out: Output, items: readonly Item[]): void {
  for (const item of items) {
    if (out.isTerminal) out.line(...itemLine(item));
    else out.line(`${item.word} ${item.path}${itemTail(item)}`);
  }
}

export function printLine(
  out: Output,
  colour: Colour,
  word: string,
  item: Omit<Item, "colour" | "word">,
): void {
  printItems(out, [{ colour, word, ...item }]);
}

/** The closing remark of a dry run. */
export function noteDryRun(out: Output, text = "nothing was changed."): void {
  out.note(["bold", "Dry run: "], text);
}

const WAYS_OUT: Readonly<Record<Question["kind"], string>> = {
  conflict:
    "see them with dotfiler diff; -y backs yours up and uses the repo's, -n keeps yours, a terminal asks",
  clash: "a terminal shows the lines that clash, and asks; -y takes yours there, and merges the rest",
  edit: "dotfiler sync --changed sends it",
  var: "a terminal asks about that; -y changes the var; or undo the edit with dotfiler setup -u",
  large: "-y takes it all the same; -n leaves it",
  identity: "-y makes one; or copy yours to that path",
  unreadable: "the rest was applied",
  offer: "-y tracks all of these; dotfiler ingest PATH tracks one; a terminal asks about each",
};

/** Prints what follows a plan's lines, and returns the exit code. */
export function printVerdict(
  out: Output,
  { plan, run, push, failure }: Outcome,
  dryRun: boolean,
  ifIdle: string,
): number {
  const offers = plan.open.filter(({ kind }) => kind === "offer");
  const problems = plan.open.filter(({ kind }) => kind !== "offer");
  for (const { path, reason } of offers) printLine(out, "cyan", "found", { path, note: reason });
  for (const notice of plan.notices) out.warn(notice);
  for (const { kind, path, reason, isOptional } of problems) {
    out[isOptional ? "warn" : "error"]({
      message: `${
        kind === "conflict" || kind === "clash"
          ? "conflict at"
          : kind === "identity"
          ? "nothing at"
          : "left out"
      } ${path}: ${reason}`,
    });
  }
  for (const hint of new Set(plan.open.map(({ kind, hint }) => hint ?? WAYS_OUT[kind]))) out.hint(hint);
  if (plan.open.some(({ hint, isEdit }) => isEdit && hint === undefined)) {
    out.hint("dotfiler ingest --changed takes your edits into the repo");
  }

  if (failure) out.error(failure);

  const actions = push ? [...plan.actions, { ...push, steps: [], records: [] }] : plan.actions;
  if (dryRun) {
    const summary = out.notesReachTerminal
      ? describeActions(actions, "planned")
      : listCounts(countVerbs(actions));
    const idle = plan.hooks.length > 0
      ? "no file would change, and nothing was run."
      : "nothing would change.";
    noteDryRun(out, summary ? `${summary}. Nothing was changed.` : idle);
  } else if (run !== undefined) {
    out.summary(["bold", "Done: "], describeActions(actions, "done") || "no file needed changing", [
      "dim",
      `. To reverse it: dotfiler undo ${run}`,
    ]);
  } else if (plan.open.length + plan.hooks.length === 0 && actions.every(({ quiet }) => quiet)) {
    out.summary(ifIdle);
  }
  return problems.some(({ isOptional }) => !isOptional) || failure ? 1 : 0;
}
