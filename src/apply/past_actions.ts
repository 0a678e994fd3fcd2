/** What the runs that are still in effect have done to single paths. */
import type { Action, Step } from "../plan/plan.ts";
import type { Displaced } from "../plan/unlink.ts";
import { ancestors, parent, type Path } from "../system/path.ts";
import { effectOf, isInEffect, journalOf, listRuns } from "./history.ts";
import { readActions } from "./journal.ts";
import { backupsOf, type Store } from "./store.ts";

/** Whether it moved something of the user's to a backup. A removal that changes the record was of something of ours. */
export function displaces({ verb, records }: Action): boolean {
  return verb === "replace" || (verb === "remove" && records.length === 0);
}

/** After one of these, the path's own file is in the repo or back in the home, so no older backup is owed. */
function endsDisplacement({ verb }: Action): boolean {
  return verb === "ingest" || verb === "untrack" || verb === "restore";
}

/** For each target, what of the user's was there before dotfiler placed it. */
export function displacements(store: Store): Map<Path, Displaced> {
  const found = new Map<Path, Displaced>();
  const runs = listRuns(store);
  for (const inEffect of runs.filter((run) => isInEffect(runs, run))) {
    const { original } = effectOf(runs, inEffect);
    if (original === undefined || original.state === "damaged") continue;
    const run = { id: inEffect.id, backups: backupsOf(store, inEffect.id) };
    // After a redo, the original says what was meant, and the redo has the steps and the backups.
    const isRedo = original !== inEffect;
    const stepsAt = new Map<Path, Step[]>();
    for (const action of readActions(store, journalOf(store, original.id))) {
      if (displaces(action)) stepsAt.set(action.path, isRedo ? [] : [...action.steps]);
      else if (endsDisplacement(action)) {
        stepsAt.delete(action.path);
        found.delete(action.path);
      }
    }
    if (isRedo) collectSteps(stepsAt, readActions(store, journalOf(store, run.id)));
    for (const [path, steps] of stepsAt) if (steps.length > 0) found.set(path, { run, steps });
  }
  return found;
}

/** Gives each path in `stepsAt` the steps of the actions at it or below it, in their order. */
function collectSteps(stepsAt: ReadonlyMap<Path, Step[]>, actions: Iterable<Action>): void {
  const listsAbove = new Map<Path, Step[][]>();
  for (const { path, steps } of actions) {
    const above = listsAbove.getOrInsertComputed(
      parent(path),
      () =>
        [...ancestors(path)].filter((folder) => stepsAt.has(folder)).map((folder) => stepsAt.get(folder)!),
    );
    for (const step of steps) {
      stepsAt.get(path)?.push(step);
      for (const list of above) list.push(step);
    }
  }
}

/** The paths that `unlink` took away, and that no later run has placed again. */
export function unlinkedPaths(store: Store): Set<Path> {
  const unlinked = new Set<Path>();
  const runs = listRuns(store);
  const firstUnlink = runs.findIndex(({ counts }) => counts.unlink !== undefined);
  if (firstUnlink < 0) return unlinked;
  for (const run of runs.slice(firstUnlink).filter((run) => isInEffect(runs, run))) {
    for (const { verb, path, records } of readActions(store, journalOf(store, run.id))) {
      if (verb === "unlink") unlinked.add(path);
      else for (const change of records) if (change.after) unlinked.delete(change.path);
    }
  }
  return unlinked;
}
