/** `undo` after a kill takes back the killed run, and nothing more. */
import { type Journal, readJournal } from "../apply/journal.ts";
import { mustBeKept, recover } from "../apply/recover.ts";
import { rewrittenParts, stillChanged } from "../apply/rollback.ts";
import { type Action, stepsOf } from "../plan/plan.ts";
import { hasShape } from "../plan/shape.ts";
import { undoVerb } from "../plan/undo.ts";
import type { Path } from "../system/path.ts";
import { inspect, RealDisk } from "../system/real_disk.ts";
import type { Outcome, RunOptions } from "./change.ts";
import type { Context } from "./context.ts";
import { lockHome } from "./lock_home.ts";

/** What rolling the run back comes to, path by path. */
function lines(journal: Journal, parts: ReadonlyMap<Path, unknown>): Action[] {
  const disk = new RealDisk();
  const firstSteps = stillChanged(journal).reverse();
  const leftByRun = Map.groupBy(
    stepsOf(journal.actions).filter((step) => step.kind === "put"),
    ({ path }) => path,
  );
  const isRunsWork = (path: Path): boolean =>
    disk.node(path).kind === "absent" ||
    leftByRun.get(path)!.some(({ after }) => hasShape(disk, path, after));
  return firstSteps.flatMap(({ path, before }): Action[] => {
    const line = { path, steps: [], records: [] };
    if (parts.has(path)) return [{ ...line, verb: "restore", note: "dotfiler's part of it" }];
    if (!isRunsWork(path)) return [];
    const verb = undoVerb(before, disk.node(path).kind === "folder");
    return [{ ...line, verb, to: before.kind === "link" ? before.to : undefined }];
  });
}

/** Undefined if no run was interrupted, or if `id` names another. */
export async function undoInterrupted(
  context: Context,
  id: number | undefined,
  { dryRun, warn }: RunOptions,
): Promise<Outcome | undefined> {
  const { store } = context;
  const isPending = (): boolean => inspect(store.pending).kind !== "absent";
  if (!isPending()) return undefined;
  // Once we have the lock, a run that was only under way has ended.
  using _lock = await lockHome(context, warn);
  if (!isPending()) return undefined;
  const journal = readJournal(store, store.pending);
  if (id !== undefined && id !== journal.header.id) return undefined;

  const isKept = await mustBeKept(journal);
  const actions = isKept ? [] : lines(journal, await rewrittenParts(store, journal));
  const preview = {
    message: `would ${isKept ? "keep" : "roll back"} an interrupted run: dotfiler ${journal.header.command}`,
  };
  const notices = dryRun ? [preview] : await recover(store);
  return { plan: { actions, notices, hooks: [], kept: [], open: [] } };
}
