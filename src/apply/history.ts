/** Past runs: the journals that were committed, and those of rolled-back runs that left a backup. */
import type { PastRun } from "../plan/undo.ts";
import { type Displaced } from "../plan/unlink.ts";
import { removeIfPresent, removeTree } from "../system/durable.ts";
import { failure, unlessMissing } from "../system/errors.ts";
import { child, type Path } from "../system/path.ts";
import { inspect } from "../system/real_disk.ts";
import { DamagedJournal, readHeader, readJournal, type RunHeader } from "./journal.ts";
import { backupsOf, type Store } from "./store.ts";

export interface Run extends RunHeader {
  readonly state: "done" | "undone" | "rolled back" | "damaged";
  /** The folder of its backups, if it has any. */
  readonly backups?: Path;
}

export function journalOf(store: Store, id: number, rolledBack = false): Path {
  return child(store.runs, `${id}${rolledBack ? ".rolled-back" : ""}.jsonl`);
}

function namesIn(folder: Path): string[] {
  return unlessMissing(() => Array.from(Deno.readDirSync(folder), ({ name }) => name)) ?? [];
}

/** Backups count too: an id is never used again while anything of its run is left. */
function runIds(store: Store): number[] {
  const ids = [...namesIn(store.runs), ...namesIn(store.backups)].map((name) => parseInt(name, 10));
  return [...new Set(ids.filter(Number.isInteger))].sort((a, b) => a - b);
}

export function nextRunId(store: Store): number {
  return (runIds(store).at(-1) ?? 0) + 1;
}

/** Oldest first. */
export function listRuns(store: Store): Run[] {
  const exists = (path: Path): boolean => inspect(path).kind !== "absent";
  const runs = runIds(store).map((id): Run => {
    const backups = exists(backupsOf(store, id)) ? backupsOf(store, id) : undefined;
    const done = exists(journalOf(store, id));
    const file = done ? journalOf(store, id) : journalOf(store, id, true);
    const damaged: Run = { id, time: "", command: "", counts: {}, state: "damaged", backups };
    try {
      if (exists(file)) return { ...readHeader(file), state: done ? "done" : "rolled back", backups };
      return exists(store.pending) ? { ...damaged, command: "(interrupted)" } : damaged;
    } catch (error) {
      if (error instanceof DamagedJournal) return damaged;
      throw error;
    }
  });
  const undone = new Set(runs.filter(({ state }) => state === "done").map(({ undoes }) => undoes));
  return runs.map((run) => undone.has(run.id) ? { ...run, state: "undone" } : run);
}

/** The run that a plain `undo` reverses: the latest that still stands and is not itself a step back. A damaged one is not skipped. */
export function latestUndoable(runs: readonly Run[]): Run | undefined {
  const byId = new Map(runs.map((run) => [run.id, run]));
  const isStepBack = (run: Run | undefined): boolean =>
    run?.undoes !== undefined && !isStepBack(byId.get(run.undoes));
  return runs.findLast((run) => run.state === "damaged" || (run.state === "done" && !isStepBack(run)));
}

export function loadRun(store: Store, id: number): PastRun {
  return { id, actions: readJournal(journalOf(store, id)).actions, backups: backupsOf(store, id) };
}

/** For each target, what of the user's was there before dotfiler placed it. */
export function displacements(store: Store): Map<Path, Displaced> {
  const found = new Map<Path, Displaced>();
  const runs = listRuns(store);
  for (const { id, undoes, state } of runs) {
    // A run that was undone has given its backups back.
    if (state !== "done" || undoes !== undefined) continue;
    const run = loadRun(store, id);
    for (const action of run.actions) {
      const removedTheirs = action.verb === "remove" && action.records.length === 0;
      if (action.verb === "replace" || removedTheirs) found.set(action.path, { run, action });
      else if (["ingest", "untrack", "restore"].includes(action.verb)) found.delete(action.path);
    }
  }
  return found;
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
