/**
 * Runs the steps that change files, in batches, so that a power cut loses nothing and a large run waits for the disk
 * only a few times:
 *
 * 1. Prepare each step: back up what it replaces, and write its new file under a temporary name.
 * 2. Wait until all of that is on the disk.
 * 3. Carry the steps out in order. By now each is a rename, a removal or a new link.
 */
import type { Put, Rename, SetMode } from "../plan/plan.ts";
import { hasShape } from "../plan/shape.ts";
import { Barrier } from "../system/barrier.ts";
import { sameInode } from "../system/disk.ts";
import { failure } from "../system/errors.ts";
import { ancestors, foldName, parent, type Path } from "../system/path.ts";
import { RealDisk } from "../system/real_disk.ts";
import { Backups } from "./backups.ts";
import {
  changedMeanwhile,
  createFile,
  createFolder,
  type FileShape,
  replace,
  temporaryBeside,
} from "./files.ts";
import { inStretches, isNewLink, LinkMaker } from "./many_links.ts";
import type { Store } from "./store.ts";

export type FileStep = Put | SetMode | Rename;

interface Prepared {
  readonly step: FileStep;
  /** Where its new file is waiting, or where its new link will be made. */
  readonly temporary?: Path;
  readonly backupIsSameFile?: boolean;
}

export class FileSteps {
  readonly #barrier = new Barrier();
  readonly #backups: Backups;
  #batch: Prepared[] = [];
  /** The paths that the batch will change, folded: two spellings may be of one name. */
  readonly #changing = new Set<string>();
  /** Whether one of them is a folder, or will be. Only then can a change reach the paths below it. */
  #changesFolder = false;
  #serial = 0;

  /** `onProgress` is told of steps as they are prepared, and again as they are carried out. */
  constructor(
    store: Store,
    private readonly runId: number,
    private readonly linkMaker: LinkMaker | undefined,
    private readonly onProgress: (steps: number) => void,
  ) {
    this.#backups = new Backups(store, runId, this.#barrier);
  }

  /** When this returns, every step is done and on the disk. `inSpareTime` may be called while links are made. */
  async run(steps: readonly FileStep[], inSpareTime: () => void): Promise<void> {
    for (const step of steps) {
      if (this.#mustWaitForBatch(step)) await this.#carryOutBatch(inSpareTime);
      naming(step, () => this.#prepare(step));
      this.onProgress(1);
    }
    await this.#carryOutBatch(inSpareTime);
    this.#barrier.wait();
  }

  /** Whether the batch changes `path`, or a folder above it. */
  #willChange(path: Path): boolean {
    if (this.#changing.size === 0) return false;
    const folded = foldName(path) as Path;
    if (this.#changing.has(folded)) return true;
    if (!this.#changesFolder) return false;
    for (const folder of ancestors(folded)) if (this.#changing.has(folder)) return true;
    return false;
  }

  /** A step cannot be prepared while what it reads, or the folder that it writes in, is still to change. */
  #mustWaitForBatch(step: FileStep): boolean {
    if (step.kind !== "put") return false;
    if (step.backup !== undefined && this.#willChange(step.path)) return true;
    if (!needsNewFile(step)) return false;
    const { content } = step.supply!;
    return this.#willChange(parent(step.path)) || ("file" in content && this.#willChange(content.file));
  }

  #prepare(step: FileStep): void {
    if (step.kind !== "put") return this.#addToBatch({ step });
    const { path, before, after } = step;
    if (before.kind === "absent" && after.kind === "folder" && !this.#willChange(path)) {
      // It replaces nothing, and the files of later steps have to wait in it.
      createFolder(path, after.mode);
      this.#barrier.addName(path);
      return this.onProgress(1);
    }
    const backupIsSameFile = this.#backups.keep(step);
    const temporary = isNewLink(step) ? undefined : temporaryBeside(path, this.runId, ++this.#serial);
    if (needsNewFile(step)) createFile(temporary!, after as FileShape, step.supply!, this.#barrier);
    this.#addToBatch({ step, temporary, backupIsSameFile });
  }

  #addToBatch(prepared: Prepared): void {
    const { step } = prepared;
    this.#batch.push(prepared);
    this.#changing.add(foldName(step.path));
    if (step.kind === "rename") this.#changing.add(foldName(step.to));
    this.#changesFolder ||= step.kind !== "put" || step.before.kind === "folder" ||
      step.after.kind === "folder";
  }

  async #carryOutBatch(inSpareTime: () => void): Promise<void> {
    const batch = this.#batch;
    this.#batch = [];
    this.#changing.clear();
    this.#changesFolder = false;
    if (!batch.every(({ step }) => isNewLink(step))) {
      this.#barrier.wait();
      this.#backups.nameCopies();
    }
    for (const stretch of inStretches(batch)) {
      if (this.linkMaker && stretch.length > 1) {
        await this.linkMaker.make(stretch.map(({ step }) => step as Put), inSpareTime);
      } else for (const prepared of stretch) naming(prepared.step, () => this.#carryOut(prepared));
      for (const { step } of stretch) this.#barrier.addName(step.path);
      this.onProgress(stretch.length);
    }
  }

  #carryOut({ step, temporary, backupIsSameFile }: Prepared): void {
    if (step.kind === "mode") return Deno.chmodSync(step.path, step.after);
    if (step.kind === "rename") {
      Deno.renameSync(step.path, step.to);
      return this.#barrier.addName(step.to);
    }
    const { path, before, after, supply } = step;
    if (!isAsPlanned(step, backupIsSameFile)) throw changedMeanwhile(path);
    if (supply?.how === "hardlink") createFile(temporary!, after as FileShape, supply, this.#barrier);
    replace(path, before.kind, after, temporary!);
  }
}

/** Whether the step would find what the plan found. Large runs spend much of their time here. */
function isAsPlanned({ path, before, seen }: Put, backupIsSameFile = false): boolean {
  // Making something where nothing should be fails by itself if something is.
  if (before.kind === "absent") return true;
  if (before.kind === "link") return linkTextAt(path) === before.to;
  const disk = new RealDisk();
  const now = disk.node(path);
  const looksUntouched = now.kind === "file" && seen?.times !== undefined && sameInode(now, seen) &&
    now.size === seen.size && now.times?.written === seen.times.written;
  // A write that those do not show is in the backup too, so the file need not be read again.
  return (looksUntouched && backupIsSameFile) || hasShape(disk, path, before);
}

function linkTextAt(path: Path): string | undefined {
  try {
    return Deno.readLinkSync(path);
  } catch {
    return undefined;
  }
}

/** A hard link has no bytes of its own, so it is made only when its turn comes. */
function needsNewFile({ after, supply }: Put): boolean {
  return after.kind === "file" && supply!.how !== "hardlink";
}

/** Runs `work`, with the step's path in any error. */
function naming(step: FileStep, work: () => void): void {
  try {
    work();
  } catch (error) {
    throw failure(`change ${step.path}`, error);
  }
}
