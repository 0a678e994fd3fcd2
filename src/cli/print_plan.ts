/** A plan's lines are the same in a dry run and after a real one. Only the closing remark differs. */
import { countVerbs, type RunHeader } from "../apply/journal.ts";
import type { Outcome } from "../manage/change.ts";
import type { Heading, Question, Verb } from "../plan/plan.ts";
import type { Hook } from "../source/entry.ts";
import type { Colour, Output } from "./output.ts";

const COLOURS: Partial<Record<Verb, Colour>> = {
  adopt: "dim",
  forget: "dim",
  mkdir: "dim",
  rmdir: "dim",
  stage: "dim",
  remove: "red",
  unlink: "red",
  replace: "yellow",
  untrack: "yellow",
  chmod: "yellow",
};

export function printLine(
  out: Output,
  colour: Colour,
  word: string,
  { path, to, note }: Omit<Heading, "verb" | "path"> & { path: string },
): void {
  const label = out.isTerminal ? word.padEnd(7) : word;
  out.line([colour, label], ` ${path}`, ["dim", `${to ? ` -> ${to}` : ""}${note ? ` (${note})` : ""}`]);
}

export function printActions(out: Output, actions: readonly Heading[]): void {
  for (const action of actions) {
    if (!action.quiet || out.options.verbose) {
      printLine(out, COLOURS[action.verb] ?? "green", action.verb, action);
    }
  }
}

export function printHooks(out: Output, hooks: readonly Hook[]): void {
  for (const { command, when, package: name } of hooks) {
    printLine(out, "magenta", "run", { path: command.trim(), note: `${when} ${name ?? "the command"}` });
  }
}

export function describeCounts(counts: RunHeader["counts"]): string {
  return Object.entries(counts).map(([verb, count]) => `${count} ${verb}`).join(", ");
}

const WAYS_OUT: Readonly<Record<Question["kind"], string>> = {
  conflict:
    "see them with dotfiler diff; -y backs yours up and uses the repo's, -n keeps yours, a terminal asks",
  large: "-y takes it all the same; -n leaves it",
  identity: "-y makes one; or copy yours to that path",
  unreadable: "the rest was applied",
  offer: "-y tracks all of these; dotfiler ingest PATH tracks one; a terminal asks about each",
};

/** Prints an outcome and returns its exit code. */
export function printOutcome(out: Output, { plan, run, failure }: Outcome, dryRun: boolean): number {
  printHooks(out, plan.hooks.filter(({ when }) => when === "before"));
  printActions(out, plan.actions);
  printHooks(out, plan.hooks.filter(({ when }) => when === "after"));
  for (const { path, reason, kind } of plan.kept) {
    if (kind !== "offer") printLine(out, "yellow", "keep", { path, note: reason });
  }
  const offers = plan.open.filter(({ kind }) => kind === "offer");
  const problems = plan.open.filter(({ kind }) => kind !== "offer");
  for (const { path, reason } of offers) printLine(out, "cyan", "found", { path, note: reason });
  for (const notice of plan.notices) out.warn(notice);
  for (const { kind, path, reason } of problems) {
    out.error({
      message: `${
        kind === "conflict" ? "conflict at" : kind === "identity" ? "nothing at" : "left out"
      } ${path}: ${reason}`,
    });
  }
  for (const hint of new Set(plan.open.map(({ kind, hint }) => hint ?? WAYS_OUT[kind]))) out.hint(hint);

  if (failure) out.error(failure);

  const counts = describeCounts(countVerbs(plan.actions));
  if (dryRun) out.note(["bold", "Dry run: "], counts ? `${counts}. Nothing was changed.` : "nothing to do.");
  else if (run !== undefined) {
    out.summary(["bold", "Done: "], counts || "no file needed changing", [
      "dim",
      `. To reverse it: dotfiler undo ${run}`,
    ]);
  } else if (plan.open.length === 0) out.summary("Nothing to do.");
  return problems.length > 0 || failure ? 1 : 0;
}
