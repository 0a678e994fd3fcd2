import { actionsOf, type Run } from "../../apply/history.ts";
import { actionItems } from "../../manage/display/plan_lines.ts";
import { describeCounts, listCounts } from "../../manage/display/summary.ts";
import { findRuns, listBackups, pruneRuns } from "../../manage/past_runs.ts";
import { Failure, Misuse } from "../../system/errors.ts";
import { localTime, plural } from "../../system/words.ts";
import type { Invocation } from "../invocation.ts";
import type { Output } from "../output.ts";
import { noteDryRun, printItems, printLine } from "../print_plan.ts";
import { agrees } from "../questions.ts";

function asJson({ id, time, command, state, undoes, counts, backups }: Run): object {
  return { id, time, command, state, undoes: undoes ?? null, counts, backups: backups ?? null };
}

function printRun(out: Output, { id, time, command, counts, state, undoes, backups }: Run): void {
  const summary = out.isTerminal ? describeCounts(counts) : listCounts(counts);
  const facts = [undoes && `undoes ${undoes}`, summary, backups && `backups in ${backups}`]
    .filter(Boolean);
  out.line(
    ["bold", String(id)],
    `  ${localTime(time)}  ${command.length > 60 ? `${command.slice(0, 57)}...` : command}`,
    ["yellow", state === "done" ? "" : `  [${state}]`],
    ["dim", `  (${facts.join("; ")})`],
  );
}

function showRun({ context, out }: Invocation, past: Run): void {
  printRun(out, past);
  if (past.state === "damaged") return;
  printItems(out, actionItems(actionsOf(context.store, past), out.options));
  for (const { path, backup } of listBackups(context, past)) {
    printLine(out, "cyan", "backup", { path, to: backup });
  }
}

function agreesToPrune({ out, flags }: Invocation, runs: readonly Run[]): Promise<boolean> {
  const unanswered = new Failure(
    "nothing was deleted: a backup may be the only copy of a file",
    "add -y to delete them for good",
  );
  return agrees(out, flags, `Delete ${plural(runs.length, "run")} for good?`, unanswered);
}

async function prune(invocation: Invocation, runs: readonly Run[]): Promise<number> {
  const { context, out, flags, runOptions } = invocation;
  for (const { id, backups } of runs) printLine(out, "red", "prune", { path: `run ${id}`, note: backups });
  if (runs.length === 0) out.summary("Nothing to do.");
  else if (flags.dryRun) noteDryRun(out);
  else if (await agreesToPrune(invocation, runs)) await pruneRuns(context, runs, runOptions.warn);
  else out.note("Nothing was deleted.");
  return 0;
}

export function history(
  invocation: Invocation,
  id: number | undefined,
  flags: { json?: true; prune?: true; keep?: number },
): number | Promise<number> {
  if (flags.keep !== undefined && !flags.prune) throw new Misuse("--keep needs --prune", "add --prune");
  const runs = findRuns(invocation.context, id);
  if (flags.prune) return prune(invocation, runs.slice(flags.keep ?? 0));
  if (flags.json) invocation.out.json(runs.map(asJson));
  else if (id !== undefined) showRun(invocation, runs[0]!);
  else if (runs.length === 0) invocation.out.summary("No runs yet.");
  else for (const past of runs) printRun(invocation.out, past);
  return 0;
}
