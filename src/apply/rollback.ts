/**
 * Reverses a run that did not commit, after an error or a kill. The journal does not say how far the run
 * got, so each step is judged by what is on disk. That makes it safe to be killed here too, and start over.
 */
import { type Put, type Rename, reversed, type SetMode, type Step, stepsOf } from "../plan/plan.ts";
import { sameRecorded, setRecorded } from "../plan/record.ts";
import { hasModeOf, hasShape } from "../plan/shape.ts";
import type { Notice } from "../source/entry.ts";
import { isPhysical } from "../system/disk.ts";
import { removeIfPresent } from "../system/durable.ts";
import { failure } from "../system/errors.ts";
import { child, parent, type Path } from "../system/path.ts";
import { inspect, RealDisk } from "../system/real_disk.ts";
import { removeEmptyTree } from "./backups.ts";
import { replace, temporaryBeside } from "./files.ts";
import { applyOrPostpone, inRunOrder, isGitStep } from "./git_steps.ts";
import { endPendingRun } from "./history.ts";
import type { Journal } from "./journal.ts";
import { loadRecord, saveRecord } from "./record_file.ts";
import { backupsOf, type Store } from "./store.ts";

/** Whether the step's folder is there, and is still the folder that it was. */
function isReachable(path: Path, disk = new RealDisk()): boolean {
  return isPhysical(disk, path) && disk.node(parent(path)).kind === "folder";
}

function rollBackMode(step: SetMode): void {
  if (hasModeOf(new RealDisk(), step)) Deno.chmodSync(step.path, step.before);
}

function rollBackRename({ path: oldPath, to: newPath }: Rename): void {
  const wasRenamed = inspect(oldPath).kind === "absent" && inspect(newPath).kind === "folder";
  if (wasRenamed) Deno.renameSync(newPath, oldPath);
}

/** Where a step keeps what it replaces. Undefined if that needs no backup. */
function backupPath({ backup }: Put, backups: Path): Path | undefined {
  return backup === undefined ? undefined : child(backups, backup);
}

/** A step makes its backup first, and a rollback removes that last. So without it, the path is not the step's work. */
function lacksItsBackup(step: Put, backups: Path): boolean {
  const backup = backupPath(step, backups);
  return backup !== undefined && inspect(backup).kind === "absent";
}

/** What is at a step's path now. */
function whatIsAt(
  { path, before, after }: Put,
): "nothing" | "what it left" | "what it found" | "somebody else's" {
  const disk = new RealDisk();
  const { kind } = disk.node(path);
  if (kind === "absent") return "nothing";
  // What the run put in a folder has been taken out by now, so anything still there is not the run's.
  const holdsSomething = kind === "folder" && disk.list(path).length > 0;
  if (hasShape(disk, path, after) && !holdsSomething) return "what it left";
  return hasShape(disk, path, before) ? "what it found" : "somebody else's";
}

function rollBackPut(step: Put, backups: Path, runId: number): void {
  const { path, before, after } = step;
  if (!isReachable(path)) return;
  const backup = backupPath(step, backups);
  removeIfPresent(temporaryBeside(path, runId));
  if (backup) removeIfPresent(temporaryBeside(backup, runId));
  if (lacksItsBackup(step, backups)) return;

  const supply = backup && { content: { file: backup }, how: "reclaim" as const };
  switch (whatIsAt(step)) {
    case "what it left":
      replace(path, after.kind, before, supply, runId);
      break;
    case "nothing":
      if (before.kind !== "absent") replace(path, "absent", before, supply, runId);
      break;
    case "what it found":
      break;
    case "somebody else's":
      // It stays, and so does the backup, which may now be the only copy of the original.
      return;
  }
  if (backup) removeIfPresent(backup);
}

/** `steps` are newest first. Returns the first step of the run for each path, whose `before` is the original. */
function rollBackFiles(steps: readonly Step[], backups: Path, runId: number): Put[] {
  const firstStepAt = new Map<Path, Put>();
  for (const step of steps) if (step.kind === "put") firstStepAt.set(step.path, step);

  for (const step of steps) {
    try {
      if (step.kind === "rename") rollBackRename(step);
      else if (step.kind === "mode") rollBackMode(step);
      else if (step.kind === "put") {
        const first = firstStepAt.get(step.path)!;
        // Until the first step has made its backup, what is there is the original, even if a later step would
        // leave the same.
        const neverRan = step !== first && lacksItsBackup(first, backups);
        if (!neverRan) rollBackPut(step, backups, runId);
      }
    } catch (error) {
      throw failure(`put ${step.path} back`, error);
    }
  }
  return [...firstStepAt.values()];
}

function rollBackRecord(store: Store, { actions }: Journal): void {
  const { record } = loadRecord(store);
  let changed = false;
  for (const { path, before, after } of actions.flatMap((action) => action.records).reverse()) {
    if (!sameRecorded(record.get(path), after)) continue;
    setRecorded(record, path, before);
    changed = true;
  }
  if (changed) saveRecord(store, record);
}

export interface RolledBack {
  /** The paths that somebody has changed since, which are left as they are. */
  readonly left: readonly Path[];
  /** Why git's index and branch are not back yet, if they are not. */
  readonly postponed?: Notice;
}

/** Rolls back the first `started` steps: the files first, since git may need one of them in order to run. */
export async function rollBack(store: Store, journal: Journal, started = Infinity): Promise<RolledBack> {
  const { id } = journal.header;
  const backups = backupsOf(store, id);
  const steps = inRunOrder(stepsOf(journal.actions)).slice(0, started).reverse();
  const firstSteps = rollBackFiles(steps, backups, id);
  rollBackRecord(store, journal);
  const postponed = await applyOrPostpone(store, steps.filter(isGitStep).map(reversed));

  if (removeEmptyTree(backups)) removeIfPresent(store.pending);
  else {
    // History must go on showing a backup that could not be given back.
    endPendingRun(store, id, { rolledBack: true });
  }
  const disk = new RealDisk();
  const changed = firstSteps.filter(({ path, before }) =>
    isReachable(path, disk) && !hasShape(disk, path, before)
  );
  return { left: changed.map(({ path }) => path), postponed };
}
