/**
 * Reverses a run that did not commit, after an error or a kill. The journal does not say how far the run
 * got, so each step is judged by what is on disk. That makes it safe to be killed here too, and start over.
 */
import {
  backsUpOwnWork,
  type Put,
  type Rename,
  reversed,
  type SetMode,
  type Shape,
  type Step,
  stepsOf,
  type Supply,
} from "../plan/plan.ts";
import { sameRecorded, setRecorded } from "../plan/record.ts";
import { hasModeOf, hasShape } from "../plan/shape.ts";
import type { Notice } from "../source/entry.ts";
import { Barrier, syncFolder } from "../system/barrier.ts";
import { digestOf } from "../system/bytes.ts";
import { isPhysical, sameInode } from "../system/disk.ts";
import { removeIfPresent } from "../system/durable.ts";
import { Failure, failure } from "../system/errors.ts";
import { child, foldName, parent, type Path } from "../system/path.ts";
import { inspect, RealDisk } from "../system/real_disk.ts";
import { removeEmptyTree } from "./backups.ts";
import { createFile, removeTemporaries, replace, temporaryBeside } from "./files.ts";
import { applyOrPostpone, inRunOrder, isGitStep } from "./git_steps.ts";
import { endPendingRun } from "./history.ts";
import type { Journal } from "./journal.ts";
import { loadRecord, saveRecord } from "./record_file.ts";
import type { RewrittenPart } from "./rollback_parts.ts";
import { backupsOf, type Store } from "./store.ts";

/** Whether the step's folder is there, and is still the folder that it was. */
function isReachable(path: Path, disk = new RealDisk()): boolean {
  return isPhysical(disk, path) && disk.node(parent(path)).kind === "folder";
}

function rollBackMode(step: SetMode): void {
  if (hasModeOf(new RealDisk(), step)) Deno.chmodSync(step.path, step.before);
}

function rollBackRename({ path: oldPath, to: newPath }: Rename, barrier: Barrier): void {
  const wasRenamed = inspect(oldPath).kind === "absent" && inspect(newPath).kind === "folder";
  if (!wasRenamed) return;
  Deno.renameSync(newPath, oldPath);
  barrier.addName(oldPath);
  barrier.addName(newPath);
}

/** Where a step keeps what it replaces. Undefined if that needs no backup. */
function backupPath({ backup }: Put, backups: Path): Path | undefined {
  return backup === undefined ? undefined : child(backups, backup);
}

/** A step's backup is made before it runs, and removed once all is back. So without it, the path is not the step's work. */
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

interface Restoring {
  readonly backups: Path;
  readonly runId: number;
  readonly barrier: Barrier;
}

/** A file's bytes are on the disk before it gets its name. */
function place(
  path: Path,
  present: Shape["kind"],
  shape: Shape,
  supply: Supply,
  { runId, barrier }: Restoring,
): void {
  const temporary = temporaryBeside(path, runId);
  if (shape.kind === "file") {
    const ofFile = new Barrier();
    createFile(temporary, shape, supply, ofFile);
    ofFile.wait();
  }
  replace(path, present, shape, temporary);
  barrier.addName(path);
}

function restore(step: Put, present: Shape["kind"], restoring: Restoring): void {
  const supply = { content: { file: backupPath(step, restoring.backups)! }, how: "reclaim" } as const;
  place(step.path, present, step.before, supply, restoring);
}

function rewrite(path: Path, { bytes, mode }: RewrittenPart, restoring: Restoring): void {
  place(path, "file", { kind: "file", mode, digest: digestOf({ bytes }) }, { content: { bytes } }, restoring);
}

/** Returns whether the step's backup is no longer needed. */
function rollBackPut(step: Put, restoring: Restoring): boolean {
  const { path, before, after } = step;
  if (!isReachable(path) || lacksItsBackup(step, restoring.backups)) return false;
  switch (whatIsAt(step)) {
    case "what it left":
      restore(step, after.kind, restoring);
      return true;
    case "nothing":
      if (before.kind !== "absent") restore(step, "absent", restoring);
      return true;
    case "what it found":
      return true;
    case "somebody else's": {
      // It stays, and so does the backup, which may now be the only copy of the original.
      const backup = backupPath(step, restoring.backups);
      return backup !== undefined && sameInode(inspect(path), inspect(backup));
    }
  }
}

/** The first step of the run at each path, by its folded name. That step's `before` is the original. */
function firstSteps(oldestFirst: readonly Step[]): Map<string, Put> {
  const first = new Map<string, Put>();
  for (const step of oldestFirst) if (step.kind === "put") first.getOrInsert(foldName(step.path), step);
  return first;
}

function removeRunsTemporaries(puts: readonly Put[], { backups, runId }: Restoring): void {
  const folders = new Set(
    puts.flatMap((step) => [step.path, backupPath(step, backups) ?? []].flat()).map(parent),
  );
  const disk = new RealDisk();
  for (const folder of folders) if (isReachable(child(folder, "any"), disk)) removeTemporaries(folder, runId);
}

/** A path that cannot be put back, such as one in a repo on a disk that is gone, does not keep the others from it. */
function rollBackFiles(
  oldestFirst: readonly Step[],
  backups: Path,
  runId: number,
  parts: ReadonlyMap<Path, RewrittenPart>,
): void {
  const restoring = { backups, runId, barrier: new Barrier() };
  const failures = new Map<Path, Failure>();
  const firstStepAt = firstSteps(oldestFirst);
  const spareBackups: Path[] = [];
  try {
    removeRunsTemporaries(oldestFirst.filter((step) => step.kind === "put"), restoring);
  } catch (error) {
    failures.set(backups, failure("remove a temporary file", error));
  }
  for (const [path, part] of parts) {
    try {
      rewrite(path, part, restoring);
    } catch (error) {
      failures.set(path, failure(`put ${path} back`, error));
    }
  }
  for (const step of oldestFirst.toReversed()) {
    if (failures.has(step.path)) continue;
    try {
      if (step.kind === "rename") rollBackRename(step, restoring.barrier);
      else if (step.kind === "mode") rollBackMode(step);
      else if (step.kind === "put") {
        const first = firstStepAt.get(foldName(step.path))!;
        // Until the first step has made its backup, what is there is the original, even if a later step would
        // leave the same.
        const neverRan = step !== first && lacksItsBackup(first, backups);
        const isBack = !neverRan && rollBackPut(step, restoring);
        const backup = backupPath(step, backups);
        if (backup && (isBack || backsUpOwnWork(step))) spareBackups.push(backup);
      }
    } catch (error) {
      failures.set(step.path, failure(`put ${step.path} back`, error));
    }
  }
  restoring.barrier.wait();
  for (const problem of failures.values()) throw problem;
  spareBackups.forEach(removeIfPresent);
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

/** The run's first step at each path that is not as the run found it. */
export function stillChanged({ actions }: Journal): Put[] {
  const disk = new RealDisk();
  return [...firstSteps(stepsOf(actions)).values()].filter(({ path, before }) =>
    isReachable(path, disk) && !hasShape(disk, path, before)
  );
}

/** The shared files that an app has written since the run, each as it is once the run's settings are taken back. */
export async function rewrittenParts(
  store: Store,
  { header, actions }: Journal,
): Promise<Map<Path, RewrittenPart>> {
  const puts = stepsOf(actions).filter((step) => step.kind === "put");
  const sharedPaths = new Set(puts.filter(({ shared }) => shared).map(({ path }) => path));
  if (sharedPaths.size === 0) return new Map();
  const { partsToPutBack } = await import("./rollback_parts.ts");
  return await partsToPutBack(puts.filter(({ path }) => sharedPaths.has(path)), backupsOf(store, header.id));
}

/**
 * Rolls back the files, and then the first `startedGit` of the steps for git, which may need one of those files in
 * order to run.
 */
export async function rollBack(store: Store, journal: Journal, startedGit = Infinity): Promise<RolledBack> {
  const { id } = journal.header;
  const backups = backupsOf(store, id);
  const steps = inRunOrder(stepsOf(journal.actions));
  const parts = await rewrittenParts(store, journal);
  rollBackFiles(steps, backups, id, parts);
  rollBackRecord(store, journal);
  const postponed = await applyOrPostpone(
    store,
    steps.filter(isGitStep).slice(0, startedGit).reverse().map(reversed),
  );

  if (removeEmptyTree(backups)) removeIfPresent(store.pending);
  else {
    // History must go on showing a backup that could not be given back.
    endPendingRun(store, id, { rolledBack: true });
  }
  // If the journal came back after a power cut, it would undo what has been done since.
  syncFolder(store.folder);
  const left = stillChanged(journal).map(({ path }) => path).filter((path) => !parts.has(path));
  return { left, postponed };
}
