/** Past runs: the journals that were committed, and those of rolled-back runs that left a backup. */
import type { Action, Heading } from "../plan/plan.ts";
import type { PastRun } from "../plan/undo.ts";
import { makePrivateFolder, removeIfPresent, removeTree } from "../system/durable.ts";
import { failure } from "../system/errors.ts";
import { child, type Path } from "../system/path.ts";
import { inspect, namesInFolder } from "../system/real_disk.ts";
import {
  countVerbs,
  DamagedJournal,
  readHeader,
  readJournal,
  type RunHeader,
  writeJournal,
} from "./journal.ts";
import { backupsOf, type Store } from "./store.ts";

export interface Run extends RunHeader {
  readonly state: "done" | "undone" | "rolled back" | "damaged";
  /** The folder of its backups, if it has any. */
  readonly backups?: Path;
}

export function journalOf(store: Store, id: number, rolledBack = false): Path {
  return child(store.runs, `${id}${rolledBack ? ".rolled-back" : ""}.jsonl`);
}

/** Moves the journal of the run under way into history. Unless it was rolled back, this is what commits it. */
export function endPendingRun(store: Store, id: number, { rolledBack = false } = {}): void {
  makePrivateFolder(store.runs);
  Deno.renameSync(store.pending, journalOf(store, id, rolledBack));
}

/** Backups count too: an id is never used again while anything of its run is left. */
function runIds(store: Store): number[] {
  const ids = [...namesInFolder(store.runs), ...namesInFolder(store.backups)].map((name) =>
    parseInt(name, 10)
  );
  return [...new Set(ids.filter(Number.isInteger))].sort((a, b) => a - b);
}

export function nextRunId(store: Store): number {
  return (runIds(store).at(-1) ?? 0) + 1;
}

function readRun(store: Store, id: number): Run {
  const exists = (path: Path): boolean => inspect(path).kind !== "absent";
  const backups = exists(backupsOf(store, id)) ? backupsOf(store, id) : undefined;
  const done = exists(journalOf(store, id));
  const file = done ? journalOf(store, id) : journalOf(store, id, true);
  const damaged: Run = { id, time: "", command: "", counts: {}, state: "damaged", backups };
  try {
    if (exists(file)) return { ...readHeader(store, file), state: done ? "done" : "rolled back", backups };
    return exists(store.pending) ? { ...damaged, command: "(interrupted)" } : damaged;
  } catch (error) {
    if (error instanceof DamagedJournal) return damaged;
    throw error;
  }
}

/** The runs that were committed, undone since or not. Each is read only when it is reached. */
export function* newestRunsFirst(store: Store): Generator<RunHeader> {
  for (const id of runIds(store).reverse()) {
    const run = readRun(store, id);
    if (run.state === "done") yield run;
  }
}

/** Oldest first. */
export function listRuns(store: Store): Run[] {
  const runs = runIds(store).map((id) => readRun(store, id));
  const undone = new Set(runs.filter(({ state }) => state === "done").map(({ undoes }) => undoes));
  return runs.map((run) => undone.has(run.id) ? { ...run, state: "undone" } : run);
}

/** What a run comes to: it makes the change of a command, or takes that change back. */
export interface Effect {
  /** The run that first made the change. Undefined if it has been pruned. */
  readonly original: Run | undefined;
  readonly takesBack: boolean;
}

/** An undo does the opposite of the run that it undoes, so undoing an undo makes the change again. */
export function effectOf(runs: readonly Run[], run: Run): Effect {
  if (run.undoes === undefined) return { original: run, takesBack: false };
  const undone = runs.find(({ id }) => id === run.undoes);
  if (undone === undefined) return { original: undefined, takesBack: true };
  const { original, takesBack } = effectOf(runs, undone);
  return { original, takesBack: !takesBack };
}

/** Whether the run made a change, for the first time or again, and has not been undone since. */
export function isInEffect(runs: readonly Run[], run: Run): boolean {
  return run.state === "done" && !effectOf(runs, run).takesBack;
}

/** The run that a plain `undo` reverses. A damaged one is not skipped. */
export function latestUndoable(runs: readonly Run[]): Run | undefined {
  return runs.findLast((run) => run.state === "damaged" || isInEffect(runs, run));
}

export function loadRun(store: Store, id: number): PastRun {
  const { actions, renaming } = readJournal(store, journalOf(store, id));
  return { id, actions, backups: backupsOf(store, id), renamed: renaming && ((path) => renaming.path(path)) };
}

/** Also those of a run that was rolled back. */
export function actionsOf(store: Store, { id, state }: Run): readonly Action[] {
  return readJournal(store, journalOf(store, id, state === "rolled back")).actions;
}

/** Adds to a run's history what followed its transaction, such as a push or a hook. Only that run's process may. */
export function appendToRun(store: Store, id: number, headings: readonly Heading[]): void {
  const { header, actions } = readJournal(store, journalOf(store, id));
  const all = [...actions, ...headings.map((heading) => ({ ...heading, steps: [], records: [] }))];
  writeJournal(store, journalOf(store, id), { header: { ...header, counts: countVerbs(all) }, actions: all });
}

/** Deletes a run for good, journal first: a run is never listed as undoable without its backups. */
export function deleteRun(store: Store, id: number): void {
  try {
    removeIfPresent(journalOf(store, id));
    removeIfPresent(journalOf(store, id, true));
    removeTree(backupsOf(store, id));
  } catch (error) {
    throw failure(`delete run ${id}`, error);
  }
}
