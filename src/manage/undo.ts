/** `undo`: picks the run. `plan/undo.ts` works out the steps. */
import { latestUndoable, listRuns, loadRun } from "../apply/history.ts";
import { planUndo } from "../plan/undo.ts";
import { Failure } from "../system/errors.ts";
import type { Context } from "./context.ts";
import type { Planner } from "./planner.ts";

/** Reverses run `id`, or the latest that is still in effect. To redo is to give the `id` of an undo. */
export function undo({ store }: Context, id: number | undefined, { force = false } = {}): Planner {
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
    const past = loadRun(store, run.id);
    planUndo(draft, past, force);
    const { effectOnOtherMachines } = await import("./undo_effects.ts");
    for (const notice of await effectOnOtherMachines(run, past)) draft.notice(notice);
    return { undoes: run.id };
  };
}
