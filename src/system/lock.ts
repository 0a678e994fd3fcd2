import { failure } from "./errors.ts";
import type { Path } from "./path.ts";

function open(path: Path): Deno.FsFile {
  try {
    return Deno.openSync(path, { create: true, write: true, mode: 0o600 });
  } catch (error) {
    throw failure(`open the lock ${path}`, error);
  }
}

/** Takes a kernel lock, which dies with its holder, waiting for it if need be. */
export async function lock(path: Path, onWait: () => void): Promise<Disposable> {
  const file = open(path);
  if (!file.tryLockSync(true)) {
    onWait();
    await file.lock(true);
  }
  return file;
}

/** The lock, if it is free. */
export function tryLock(path: Path): Disposable | undefined {
  const file = open(path);
  if (file.tryLockSync(true)) return file;
  file.close();
  return undefined;
}
