/**
 * Reverses a run that did not commit, after an error or a kill. The journal does not say how far the run
 * got, so each step is judged by what is on disk. That makes it safe to be killed here too, and start over.
 */
import { type Put, type Rename, reversed, type SetMode, stepsOf } from "../plan/plan.ts";
import { sameRecorded, setRecorded } from "../plan/record.ts";
import { hasShape } from "../plan/shape.ts";
import type { Notice } from "../source/entry.ts";
import { isPhysical } from "../system/disk.ts";
import { makePrivateFolder, removeIfPresent } from "../system/durable.ts";
import { failure } from "../system/errors.ts";
import { child, parent, type Path } from "../system/path.ts";
import { inspect, RealDisk } from "../system/real_disk.ts";
import { listed } from "../system/words.ts";
import { removeEmptyTree } from "./backups.ts";
import { replace, temporaryBeside } from "./files.ts";
import { isBuiltUpon } from "./git_ref.ts";
import { applyOrPostpone, inRunOrder, isGitStep } from "./git_steps.ts";
import { journalOf } from "./history.ts";
import { type Journal, readJournal } from "./journal.ts";
import { loadRecord, saveRecord } from "./record_file.ts";
import { backupsOf, type Store } from "./store.ts";

/** Whether the step's folder is there, and is still the folder that it was. */
function isReachable(path: Path, disk = new RealDisk()): boolean {
  return isPhysical(disk, path) && disk.node(parent(path)).kind === "folder";
}

function rollBackMode({ path, before, after }: SetMode): void {
  const node = inspect(path);
  if (isReachable(path) && "mode" in node && node.mode === after) Deno.chmodSync(path, before);
}

function rollBackRename({ path, to }: Rename): void {
  if (inspect(path).kind === "absent" && inspect(to).kind === "folder") Deno.renameSync(to, path);
}

function rollBackPut({ path, before, after, backup: slot }: Put, backups: Path, run: number): void {
  if (!isReachable(path)) return;
  const backup = slot === undefined ? undefined : child(backups, slot);
  removeIfPresent(temporaryBeside(path, run));
  if (backup) removeIfPresent(temporaryBeside(backup, run));
  // The backup is made first: without one, the step did not start, or has been rolled back already.
  if (backup && inspect(backup).kind === "absent") return;

  const disk = new RealDisk();
  const { kind } = disk.node(path);
  if (kind === "special") return;
  const ours = hasShape(disk, path, after) && (kind !== "folder" || disk.list(path).length === 0);
  if (ours || kind === "absent") {
    const supply = backup && { content: { file: backup }, how: "reclaim" as const };
    if (kind !== "absent" || before.kind !== "absent") replace(path, kind, before, supply, run);
  } else if (!hasShape(disk, path, before)) return;
  if (backup) removeIfPresent(backup);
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
  const first = new Map(steps.filter((step) => step.kind === "put").map((step) => [step.path, step]));
  // Until a path's first step has made its backup, what is there is the original, even if a later step would leave the same.
  const isOriginal = ({ backup }: Put): boolean =>
    backup !== undefined && inspect(child(backups, backup)).kind === "absent";
  for (const step of steps) {
    if (isGitStep(step)) continue;
    try {
      if (step.kind === "rename") rollBackRename(step);
      else if (step.kind === "mode") rollBackMode(step);
      else if (step === first.get(step.path) || !isOriginal(first.get(step.path)!)) {
        rollBackPut(step, backups, id);
      }
    } catch (error) {
      throw failure(`put ${step.path} back`, error);
    }
  }
  rollBackRecord(store, journal);
  const postponed = await applyOrPostpone(store, steps.filter(isGitStep).map(reversed));

  if (removeEmptyTree(backups)) removeIfPresent(store.pending);
  else {
    // History must go on showing a backup that could not be given back.
    makePrivateFolder(store.runs);
    Deno.renameSync(store.pending, journalOf(store, id, true));
  }
  const disk = new RealDisk();
  const changed = [...first.values()].filter(({ path, before }) =>
    isReachable(path, disk) && !hasShape(disk, path, before)
  );
  return { left: changed.map(({ path }) => path), postponed };
}

/** Deals with a run that was killed, if there is one, and returns what the user should know. The caller holds the lock. */
export async function recover(store: Store): Promise<Notice[]> {
  if (inspect(store.pending).kind === "absent") {
    const postponed = await applyOrPostpone(store);
    return postponed ? [postponed] : [];
  }
  const journal = readJournal(store.pending);
  const { id, command } = journal.header;
  const last = inRunOrder(stepsOf(journal.actions)).at(-1);
  if (last?.kind === "ref" && await isBuiltUpon(last).catch(() => false)) {
    // Old files under the newer commits would look like an edit that reverts the run, and be sent as one.
    makePrivateFolder(store.runs);
    Deno.renameSync(store.pending, journalOf(store, id));
    return [{
      message: `kept an interrupted run, since there are commits on top of it: dotfiler ${command}`,
    }];
  }
  const { left, postponed } = await rollBack(store, journal);
  const notices: Notice[] = [{ message: `rolled back an interrupted run: dotfiler ${command}` }];
  if (left.length > 0) {
    notices.push({
      message: `changed since, and left as they are: ${listed(left)}`,
      hint: "dotfiler history shows any backup that this leaves",
    });
  }
  return postponed ? [...notices, postponed] : notices;
}
