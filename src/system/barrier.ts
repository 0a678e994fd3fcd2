/** Getting writes onto the disk, so that they survive a power cut. */
import { errorCode, failure, isMissing, unlessMissing } from "./errors.ts";
import { parent, type Path } from "./path.ts";

const IS_LINUX = Deno.build.os === "linux";

/**
 * With more paths than this, one sync of their whole file system is quicker than a sync of each. On macOS each sync
 * empties the drive's cache.
 */
const MOST_SINGLE_SYNCS = IS_LINUX ? 64 : 4;

export function syncFolder(folder: Path): void {
  try {
    using handle = Deno.openSync(folder);
    handle.syncSync();
  } catch {
    // It has been removed, or may not be read, or is on a network or FUSE file system that cannot sync a folder.
  }
}

function syncFile(file: Path): void {
  try {
    using handle = Deno.openSync(file);
    handle.syncSync();
  } catch (error) {
    if (isMissing(error) || (errorCode(error) === "EACCES" && syncFileSystems([parent(file)]))) return;
    throw failure(`write ${file}`, error);
  }
}

/** Syncs all that has been written to the file systems of these folders. False if this machine has no way to. */
export function syncFileSystems(folders: Iterable<Path>): boolean {
  const byDevice = new Map<number, Path>();
  for (const folder of folders) unlessMissing(() => byDevice.set(Deno.statSync(folder).dev, folder));
  try {
    const args = IS_LINUX ? ["-f", ...byDevice.values()] : [];
    if (!new Deno.Command("sync", { args, cwd: "/", stdin: "null" }).outputSync().success) return false;
  } catch {
    return false;
  }
  // On macOS, only this waits for the drive.
  byDevice.forEach(syncFolder);
  return true;
}

/** Collects what has been written, so that one wait for the disk serves all of it. */
export class Barrier {
  readonly #files = new Set<Path>();
  readonly #folders = new Set<Path>();

  /** The file's bytes have been written. */
  addFile(file: Path): void {
    this.#files.add(file);
  }

  /** Something has been made, renamed or removed at `path`. */
  addName(path: Path): void {
    this.#folders.add(parent(path));
  }

  /** Returns once all that was added is on the disk. */
  wait(): void {
    const [files, folders] = [[...this.#files], [...this.#folders]];
    this.#files.clear();
    this.#folders.clear();
    const areMany = files.length + folders.length > MOST_SINGLE_SYNCS;
    if (areMany && syncFileSystems(new Set([...folders, ...files.map(parent)]))) return;
    files.forEach(syncFile);
    folders.forEach(syncFolder);
  }
}

/** For a file that another program has just written and renamed. */
export function syncWithItsName(file: Path): void {
  syncFile(file);
  syncFolder(parent(file));
}
