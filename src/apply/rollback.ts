/**
 * Reverses a run that did not commit, after an error or a kill. The journal does not say how far the run
 * got, so each step is judged by what is on disk. That makes it safe to be killed here too, and start over.
 */
import { type Put, type Rename, type SetMode, stepsOf } from "../plan/plan.ts";
import { samePlaced, setPlaced } from "../plan/record.ts";
import { hasShape } from "../plan/shape.ts";
import { isPhysical } from "../system/disk.ts";
import { makePrivateFolder, removeIfPresent } from "../system/durable.ts";
import { failure } from "../system/errors.ts";
import { child, parent, type Path } from "../system/path.ts";
import { inspect, RealDisk } from "../system/real_disk.ts";
import { removeEmptyTree } from "./backups.ts";
import { replace, temporaryBeside } from "./files.ts";
import { rollBackStage } from "./git_index.ts";
import { rollBackRef } from "./git_ref.ts";
import { journalOf } from "./history.ts";
import { type Journal, readJournal, type RunHeader } from "./journal.ts";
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
    if (!samePlaced(record.get(path), after)) continue;
    setPlaced(record, path, before);
    changed = true;
  }
  if (changed) saveRecord(store, record);
}

/** Rolls back the first `started` steps. Returns the paths that somebody has changed since, which it leaves. */
export async function rollBack(store: Store, journal: Journal, started = Infinity): Promise<Path[]> {
  const { id } = journal.header;
  const backups = backupsOf(store, id);
  const steps = stepsOf(journal.actions).slice(0, started).reverse();
  const first = new Map(steps.filter((step) => step.kind === "put").map((step) => [step.path, step]));
  // Until a path's first step has made its backup, what is there is the original, even if a later step would leave the same.
  const isOriginal = ({ backup }: Put): boolean =>
    backup !== undefined && inspect(child(backups, backup)).kind === "absent";
  for (const step of steps) {
    try {
      if (step.kind === "index") await rollBackStage(step);
      else if (step.kind === "ref") await rollBackRef(step);
      else if (step.kind === "rename") rollBackRename(step);
      else if (step.kind === "mode") rollBackMode(step);
      else if (step === first.get(step.path) || !isOriginal(first.get(step.path)!)) {
        rollBackPut(step, backups, id);
      }
    } catch (error) {
      throw failure(`put ${step.path} back`, error);
    }
  }
  rollBackRecord(store, journal);

  if (removeEmptyTree(backups)) removeIfPresent(store.pending);
  else {
    // History must go on showing a backup that could not be given back.
    makePrivateFolder(store.runs);
    Deno.renameSync(store.pending, journalOf(store, id, true));
  }
  const disk = new RealDisk();
  return [...first.values()].filter(({ path, before }) =>
    isReachable(path, disk) && !hasShape(disk, path, before)
  )
    .map(({ path }) => path);
}

export interface Recovery {
  readonly run: RunHeader;
  readonly left: readonly Path[];
}

/** Rolls back the run that was killed, if there is one. The caller holds the lock. */
export async function recover(store: Store): Promise<Recovery | undefined> {
  if (inspect(store.pending).kind === "absent") return undefined;
  const journal = readJournal(store.pending);
  return { run: journal.header, left: await rollBack(store, journal) };
}
