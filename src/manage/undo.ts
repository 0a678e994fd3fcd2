/** `undo`: picks the run. `plan/undo.ts` works out the steps. */
import { withBackupsFromGit } from "../apply/backups_in_git.ts";
import { latestUndoable, listRuns, loadRun } from "../apply/history.ts";
import { planUndo } from "../plan/undo.ts";
import { Failure } from "../system/errors.ts";
import { change, type Outcome, type RunOptions } from "./change.ts";
import type { Context } from "./context.ts";
import type { Planner } from "./planner.ts";
import { refuseIfReliedUpon } from "./relied_upon.ts";
import { effectOnOtherMachines } from "./undo_effects.ts";
import { undoInterrupted } from "./undo_interrupted.ts";

/** Reverses run `id`, or the latest that is still in effect. To redo is to give the `id` of an undo. */
export function undo(context: Context, id: number | undefined, { force = false } = {}): Planner {
  const { store } = context;
  return async (draft) => {
    const runs = listRuns(store);
    const run = id === undefined ? latestUndoable(runs) : runs.find((run) => run.id === id);
    if (run === undefined && id === undefined) return draft.notice({ message: "there is nothing to undo" });
    if (run?.state !== "done") {
      const why = run
        ? `it is ${run.state === "undone" ? "already undone" : run.state}`
        : "there is no such run";
      throw new Failure(
        `cannot undo run ${run?.id ?? id}: ${why}`,
        "dotfiler history lists the runs; undo takes a number",
      );
    }
    const past = await withBackupsFromGit(loadRun(store, run.id));
    await planUndo(draft, past, force);
    if (!force) await refuseIfReliedUpon(context, draft, run.id);
    for (const notice of await effectOnOtherMachines(run, past)) draft.notice(notice);
    return { undoes: run.id };
  };
}

/** The whole command. A run that was interrupted comes first, and alone. */
export async function undoRun(
  context: Context,
  id: number | undefined,
  flags: { force?: boolean },
  runOptions: RunOptions,
): Promise<Outcome> {
  return await undoInterrupted(context, id, runOptions) ??
    await change(context, undo(context, id, flags), runOptions);
}
