/** A lock for file systems that have none: a link, which is made or refused in one step, with `PID@HOST` as its text. */
import { removeIfPresent } from "./durable.ts";
import { errorCode, Failure, unlessMissing } from "./errors.ts";
import type { Path } from "./path.ts";
import { onStop } from "./signals.ts";

interface Holder {
  readonly pid: number;
  readonly host: string;
}

function linkFor(lock: Path): Path {
  return `${lock}.held` as Path;
}

function holderOf(link: Path): Holder | undefined {
  const [, pid, host] = /^(\d+)@(.*)$/.exec(unlessMissing(() => Deno.readLinkSync(link)) ?? "") ?? [];
  return host === undefined ? undefined : { pid: Number(pid), host };
}

function isRunning(pid: number): boolean {
  try {
    Deno.kill(pid, 0);
    return true;
  } catch (error) {
    // It may be another user's.
    return !(error instanceof Deno.errors.NotFound);
  }
}

/** Of a holder on another host, nothing can be known. */
function isAbandoned(link: Path): boolean {
  const holder = holderOf(link);
  if (holder?.host !== Deno.hostname()) return false;
  const made = unlessMissing(() => Deno.lstatSync(link).mtime!.getTime()) ?? Infinity;
  const isFromBeforeRestart = made < Date.now() - Deno.osUptime() * 1000;
  return isFromBeforeRestart || !isRunning(holder.pid);
}

function tryMake(link: Path): Disposable | undefined {
  try {
    Deno.symlinkSync(`${Deno.pid}@${Deno.hostname()}`, link);
  } catch (error) {
    if (errorCode(error) === "EEXIST") return undefined;
    throw new Failure(
      `cannot lock ${link}: its file system has neither locks nor links`,
      "set XDG_STATE_HOME and XDG_CACHE_HOME to folders on another disk",
    );
  }
  const release = (): void => removeIfPresent(link);
  const stack = new DisposableStack();
  stack.defer(release);
  stack.use(onStop(release));
  return stack;
}

/** The lock, if it is free or its holder has died. */
export function tryLinkLock(lock: Path): Disposable | undefined {
  const link = linkFor(lock);
  if (isAbandoned(link)) {
    // Under a lock of its own, so that of two who find it abandoned, the slower does not remove the other's new one.
    using clearing = tryLinkLock(link);
    if (clearing && isAbandoned(link)) removeIfPresent(link);
  }
  return tryMake(link);
}

/** What to do about a holder that may never let go. */
export function adviceOnLinkLock(lock: Path): string | undefined {
  const holder = holderOf(linkFor(lock));
  return holder &&
    `it is process ${holder.pid} on ${holder.host}; if that has ended, remove ${linkFor(lock)}`;
}
