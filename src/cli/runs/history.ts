import { deleteRun, journalOf, listRuns, type Run } from "../../apply/history.ts";
import { readJournal } from "../../apply/journal.ts";
import { exclusively } from "../../manage/change.ts";
import { actionItems, describeCounts, localTime } from "../../manage/wording.ts";
import { stepsOf } from "../../plan/plan.ts";
import { Failure, Misuse } from "../../system/errors.ts";
import { child } from "../../system/path.ts";
import { inspect } from "../../system/real_disk.ts";
import { plural } from "../../system/words.ts";
import type { Invocation } from "../invocation.ts";
import type { Output } from "../output.ts";
import { printItems, printLine } from "../print_plan.ts";
import { confirm } from "../questions.ts";

function asJson({ id, time, command, state, undoes, counts, backups }: Run): object {
  return { id, time, command, state, undoes: undoes ?? null, counts, backups: backups ?? null };
}

function printRun(out: Output, { id, time, command, counts, state, undoes, backups }: Run): void {
  const facts = [undoes && `undoes ${undoes}`, describeCounts(counts), backups && `backups in ${backups}`]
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
  const { actions } = readJournal(journalOf(context.store, past.id, past.state === "rolled back"));
  printItems(out, actionItems(actions, out.options));
  for (const step of stepsOf(actions)) {
    const backup = step.kind === "put" && step.backup && past.backups && child(past.backups, step.backup);
    if (backup && inspect(backup).kind !== "absent") {
      printLine(out, "cyan", "backup", { path: step.path, to: backup });
    }
  }
}

async function prune({ context, out, flags, runOptions }: Invocation, runs: readonly Run[]): Promise<number> {
  for (const { id, backups } of runs) printLine(out, "red", "prune", { path: `run ${id}`, note: backups });
  if (runs.length === 0) out.summary("Nothing to do.");
  else if (flags.dryRun) out.note("Dry run: nothing was changed.");
  else if (
    flags.yes || (!flags.no && out.canAsk && confirm(out, `Delete ${plural(runs.length, "run")} for good?`))
  ) {
    await exclusively(context, runOptions.warn, () => runs.forEach(({ id }) => deleteRun(context.store, id)));
  } else if (flags.no || out.canAsk) out.note("Nothing was deleted.");
  else {throw new Failure(
      "nothing was deleted: a backup may be the only copy of a file",
      "add -y to delete them for good",
    );}
  return 0;
}

export function history(
  run: Invocation,
  id: number | undefined,
  flags: { json?: true; prune?: true; keep?: number },
): number | Promise<number> {
  if (flags.keep !== undefined && !flags.prune) throw new Misuse("--keep needs --prune", "add --prune");
  const runs = listRuns(run.context.store).filter((past) => id === undefined || past.id === id).reverse();
  if (id !== undefined && runs.length === 0) {
    throw new Failure(`there is no run ${id}`, "dotfiler history lists the runs");
  }
  if (flags.prune) return prune(run, runs.slice(flags.keep ?? 0));
  if (flags.json) run.out.json(runs.map(asJson));
  else if (id !== undefined) showRun(run, runs[0]!);
  else if (runs.length === 0) run.out.summary("No runs yet.");
  else for (const past of runs) printRun(run.out, past);
  return 0;
}
