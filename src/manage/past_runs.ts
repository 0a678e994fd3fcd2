/** `history`: finding past runs and their backups, and deleting them. */
import { actionsOf, deleteRun, listRuns, type Run } from "../apply/history.ts";
import { stepsOf } from "../plan/plan.ts";
import type { Notice } from "../source/entry.ts";
import { Failure } from "../system/errors.ts";
import { child, type Path } from "../system/path.ts";
import { inspect } from "../system/real_disk.ts";
import type { Context } from "./context.ts";
import { exclusively } from "./lock_home.ts";

/** Newest first. With an `id`, that run alone. */
export function findRuns({ store }: Context, id: number | undefined): Run[] {
  const runs = listRuns(store).filter((run) => id === undefined || run.id === id).reverse();
  if (id === undefined || runs.length > 0) return runs;
  throw new Failure(`there is no run ${id}`, "dotfiler history lists the runs");
}

/** The backups that a run still has, each with the path that it came from. */
export function listBackups({ store }: Context, run: Run): { path: Path; backup: Path }[] {
  return stepsOf(actionsOf(store, run)).flatMap((step) => {
    const backup = step.kind === "put" && step.backup && run.backups && child(run.backups, step.backup);
    return backup && inspect(backup).kind !== "absent" ? [{ path: step.path, backup }] : [];
  });
}

/** Deletes runs and their backups for good. */
export function pruneRuns(
  context: Context,
  runs: readonly Run[],
  warn: (notice: Notice) => void,
): Promise<void> {
  return exclusively(context, warn, () => runs.forEach(({ id }) => deleteRun(context.store, id)));
}
