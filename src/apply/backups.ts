import type { Put } from "../plan/plan.ts";
import { Barrier } from "../system/barrier.ts";
import { makePrivateFolder } from "../system/durable.ts";
import { unlessMissing } from "../system/errors.ts";
import { ancestors, child, parent, type Path } from "../system/path.ts";
import { inspect } from "../system/real_disk.ts";
import { changedMeanwhile, copyExactly, createLink, temporaryBeside, tryHardLink } from "./files.ts";
import { backupsOf, type Store } from "./store.ts";

/** Makes the backups of one run. A backup has its name only once it is whole. */
export class Backups {
  readonly #folders = new Set<Path>();
  /** Copies that are not known to be on the disk yet, and the names that they will have. */
  readonly #copies = new Map<Path, Path>();

  constructor(
    private readonly store: Store,
    private readonly runId: number,
    private readonly barrier: Barrier,
  ) {}

  /**
   * Keeps what the step will replace. That is safe once the barrier has been waited for, and the copies named.
   * Returns whether the backup is the very same file, under a second name.
   */
  keep({ path, before, backup: name }: Put): boolean {
    if (name === undefined) return false;
    const backup = child(backupsOf(this.store, this.runId), name);
    this.#makeFolderFor(backup);
    const isSameFile = before.kind === "file" && tryHardLink(path, backup);
    if (before.kind === "link") createLink(backup, before.to);
    else if (before.kind === "file" && !isSameFile) {
      if (inspect(path).kind !== "file") throw changedMeanwhile(path);
      const copy = temporaryBeside(backup, this.runId, this.#copies.size);
      copyExactly(path, copy, before);
      this.barrier.addFile(copy);
      this.#copies.set(copy, backup);
    }
    this.barrier.addName(backup);
    return isSameFile;
  }

  #makeFolderFor(backup: Path): void {
    if (this.#folders.has(parent(backup))) return;
    makePrivateFolder(parent(backup));
    this.#folders.add(parent(backup));
    for (const folder of ancestors(backup, parent(this.store.folder))) this.barrier.addName(folder);
  }

  /** For once the copies are on the disk. So are their names, when this returns. */
  nameCopies(): void {
    for (const [copy, backup] of this.#copies) {
      Deno.renameSync(copy, backup);
      this.barrier.addName(backup);
    }
    this.#copies.clear();
    this.barrier.wait();
  }
}

/** Removes the folders of a backup that hold nothing any more. True if none is left. */
export function removeEmptyTree(folder: Path): boolean {
  const entries = unlessMissing(() => Array.from(Deno.readDirSync(folder)));
  if (entries === undefined) return true;
  const left = entries.filter((entry) => !entry.isDirectory || !removeEmptyTree(child(folder, entry.name)));
  if (left.length === 0) Deno.removeSync(folder);
  return left.length === 0;
}
