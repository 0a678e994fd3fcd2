/** dotfiler's own files: private, and either whole or not there after a crash. */
import { syncFolder } from "./barrier.ts";
import { utf8, writeAll } from "./bytes.ts";
import { failure, unlessMissing } from "./errors.ts";
import { giveToUser, isWorkingForUser } from "./owner.ts";
import { ancestors, parent, type Path } from "./path.ts";
import { inspect } from "./real_disk.ts";

/** Makes `folder` and those above it, where they are missing. */
export function makeFolderPath(folder: Path, mode?: number): void {
  const isMissing = (path: Path): boolean => inspect(path).kind === "absent";
  const missing = isWorkingForUser() ? [folder, ...ancestors(folder)].filter(isMissing) : [];
  Deno.mkdirSync(folder, { recursive: true, mode });
  missing.reverse().forEach(giveToUser);
}

/** Makes `folder`, and those above it up to `top`, for the user alone. Any above `top` are ordinary. */
export function makePrivateFolder(folder: Path, top?: Path): void {
  try {
    if (top) makeFolderPath(parent(top));
    makeFolderPath(folder, 0o700);
  } catch (error) {
    throw failure(`create ${folder}`, error);
  }
}

export function removeIfPresent(path: Path): void {
  unlessMissing(() => Deno.removeSync(path));
}

export function removeTree(path: Path): void {
  unlessMissing(() => Deno.removeSync(path, { recursive: true }));
}

const BATCH = 64 * 1024;

/**
 * Replaces `path` with these lines, on disk before it returns unless it is only a cache and need not be `synced`.
 * Under a lock the temporary name is fixed, so a kill leaves no litter.
 */
export function writeLines(path: Path, lines: Iterable<string>, { locked = true, synced = true } = {}): void {
  const temporary = `${path}.${locked ? "" : Deno.pid}tmp` as Path;
  try {
    using file = Deno.openSync(temporary, { write: true, create: true, truncate: true, mode: 0o600 });
    giveToUser(temporary);
    let batch = "";
    for (const line of lines) {
      batch += `${line}\n`;
      if (batch.length < BATCH) continue;
      writeAll(file, utf8(batch));
      batch = "";
    }
    writeAll(file, utf8(batch));
    if (synced) file.syncSync();
    Deno.renameSync(temporary, path);
    if (synced) syncFolder(parent(path));
  } catch (error) {
    removeIfPresent(temporary);
    throw failure(`write ${path}`, error);
  }
}
