/** Past runs: the journals that were committed, and those of rolled-back runs that left a backup. */
import type { Heading } from "../plan/plan.ts";
import type { PastRun } from "../plan/undo.ts";
import { type Displaced } from "../plan/unlink.ts";
import { removeIfPresent, removeTree } from "../system/durable.ts";
import { failure, unlessMissing } from "../system/errors.ts";
import { child, isWithin, type Path } from "../system/path.ts";
import { inspect } from "../system/real_disk.ts";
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

function readRun(store: Store, id: number): Run {
  const exists = (path: Path): boolean => inspect(path).kind !== "absent";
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

/** The run, the one that it undid, and so on back. An even number of them is a step back; an odd one is not. */
function lineage(runs: readonly Run[], run: Run | undefined): (Run | undefined)[] {
  if (run?.undoes === undefined) return [run];
  return [run, ...lineage(runs, runs.find(({ id }) => id === run.undoes))];
}

/** Whether its change is in effect: it was done or redone, and not undone since. */
function stands(runs: readonly Run[], run: Run): boolean {
  return run.state === "done" && lineage(runs, run).length % 2 === 1;
}

/** The run that a plain `undo` reverses. A damaged one is not skipped. */
export function latestUndoable(runs: readonly Run[]): Run | undefined {
  return runs.findLast((run) => run.state === "damaged" || stands(runs, run));
}

export function loadRun(store: Store, id: number): PastRun {
  return { id, actions: readJournal(journalOf(store, id)).actions, backups: backupsOf(store, id) };
}

/** For each target, what of the user's was there before dotfiler placed it. */
export function displacements(store: Store): Map<Path, Displaced> {
  const found = new Map<Path, Displaced>();
  const runs = listRuns(store);
  for (const standing of runs.filter((run) => stands(runs, run))) {
    // After a redo, the first run says what was meant, and the redo has the backups.
    const first = lineage(runs, standing).at(-1);
    if (first === undefined || first.state === "damaged") continue;
    const run = loadRun(store, standing.id);
    const redone = first !== standing;
    for (const meant of (redone ? loadRun(store, first.id) : run).actions) {
      const { verb, path, records } = meant;
      if (verb === "replace" || (verb === "remove" && records.length === 0)) {
        const actions = redone ? run.actions.filter((action) => isWithin(path, action.path)) : [meant];
        const steps = actions.flatMap((action) => action.steps);
        if (steps.length > 0) found.set(path, { run, action: { ...meant, steps } });
      } else if (["ingest", "untrack", "restore"].includes(verb)) found.delete(path);
    }
  }
  return found;
}

/** The paths that `unlink` took away, and that no later run has placed again. */
export function unlinkedPaths(store: Store): Set<Path> {
  const unlinked = new Set<Path>();
  const runs = listRuns(store);
  const first = runs.findIndex(({ counts }) => counts.unlink !== undefined);
  for (const run of first < 0 ? [] : runs.slice(first).filter((run) => stands(runs, run))) {
    for (const { verb, path, records } of loadRun(store, run.id).actions) {
      if (verb === "unlink") unlinked.add(path);
      else for (const change of records) if (change.after) unlinked.delete(change.path);
    }
  }
  return unlinked;
}

/** Adds to a run's history what followed its transaction, such as a push or a hook. Only that run's process may. */
export function appendToRun(store: Store, id: number, headings: readonly Heading[]): void {
  const { header, actions } = readJournal(journalOf(store, id));
  const all = [...actions, ...headings.map((heading) => ({ ...heading, steps: [], records: [] }))];
  writeJournal(journalOf(store, id), { header: { ...header, counts: countVerbs(all) }, actions: all });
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
