/** What the runs that are still in effect have done to single paths. */
import type { Action } from "../plan/plan.ts";
import type { Displaced } from "../plan/unlink.ts";
import { ancestors, type Path } from "../system/path.ts";
import { effectOf, isInEffect, listRuns, loadRun } from "./history.ts";
import type { Store } from "./store.ts";

/** Whether it moved something of the user's to a backup. A removal that changes the record was of something of ours. */
export function displaces({ verb, records }: Action): boolean {
  return verb === "replace" || (verb === "remove" && records.length === 0);
}

/** After one of these, the path's own file is in the repo or back in the home, so no older backup is owed. */
function endsDisplacement({ verb }: Action): boolean {
  return verb === "ingest" || verb === "untrack" || verb === "restore";
}

/** For each of `paths`, the actions at it or below it, in their order. */
function actionsWithin(paths: readonly Path[], actions: readonly Action[]): Map<Path, Action[]> {
  const within = new Map(paths.map((path): [Path, Action[]] => [path, []]));
  for (const action of actions) {
    for (const path of [action.path, ...ancestors(action.path)]) within.get(path)?.push(action);
  }
  return within;
}

/** For each target, what of the user's was there before dotfiler placed it. */
export function displacements(store: Store): Map<Path, Displaced> {
  const found = new Map<Path, Displaced>();
  const runs = listRuns(store);
  for (const inEffect of runs.filter((run) => isInEffect(runs, run))) {
    const { original } = effectOf(runs, inEffect);
    if (original === undefined || original.state === "damaged") continue;
    // After a redo, the original says what was meant, and the redo has the steps and the backups.
    const run = loadRun(store, inEffect.id);
    const isRedo = original !== inEffect;
    const meant = isRedo ? loadRun(store, original.id).actions : run.actions;
    const redone = isRedo
      ? actionsWithin(meant.filter(displaces).map(({ path }) => path), run.actions)
      : undefined;
    for (const action of meant) {
      if (displaces(action)) {
        const done = redone?.get(action.path) ?? [action];
        const steps = done.flatMap(({ steps }) => steps);
        if (steps.length > 0) found.set(action.path, { run, action: { ...action, steps } });
      } else if (endsDisplacement(action)) found.delete(action.path);
    }
  }
  return found;
}

/** The paths that `unlink` took away, and that no later run has placed again. */
export function unlinkedPaths(store: Store): Set<Path> {
  const unlinked = new Set<Path>();
  const runs = listRuns(store);
  const firstUnlink = runs.findIndex(({ counts }) => counts.unlink !== undefined);
  if (firstUnlink < 0) return unlinked;
  for (const run of runs.slice(firstUnlink).filter((run) => isInEffect(runs, run))) {
    for (const { verb, path, records } of loadRun(store, run.id).actions) {
      if (verb === "unlink") unlinked.add(path);
      else for (const change of records) if (change.after) unlinked.delete(change.path);
    }
  }
  return unlinked;
}
