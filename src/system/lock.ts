/** Locks between processes: the kernel's, which die with their holder, or else a link that names the holder. */
import { failure } from "./errors.ts";
import { adviceOnLinkLock, tryLinkLock } from "./link_lock.ts";
import { giveToUser } from "./owner.ts";
import type { Path } from "./path.ts";
import { sleep } from "./timer.ts";

const RETRY_MS = 100;

function open(path: Path): Deno.FsFile {
  try {
    const file = Deno.openSync(path, { create: true, write: true, mode: 0o600 });
    giveToUser(path);
    return file;
  } catch (error) {
    throw failure(`open the lock ${path}`, error);
  }
}

/** The lock, if it is free. */
export function tryLock(path: Path): Disposable | undefined {
  using stack = new DisposableStack();
  const file = stack.use(open(path));
  try {
    return file.tryLockSync(true) ? stack.move() : undefined;
  } catch {
    // The file system has no locks, as NFS has none without its lock service.
    return tryLinkLock(path);
  }
}

/** Takes the lock, waiting for it if need be. */
export async function lock(path: Path, onWait: (hint: string | undefined) => void): Promise<Disposable> {
  let held = tryLock(path);
  if (held === undefined) onWait(adviceOnLinkLock(path));
  while (held === undefined) {
    await sleep(RETRY_MS);
    held = tryLock(path);
  }
  return held;
}
