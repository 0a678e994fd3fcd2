/** A problem that the user can act on. The command line prints it as `error:` and `hint:`. */
export class Failure extends Error {
  constructor(message: string, readonly hint: string, options?: ErrorOptions) {
    super(message, options);
  }
}

/** The command line itself was wrong: exit code 2. */
export class Misuse extends Failure {}

/** It fails for want of something that each machine supplies, such as a variable, so it may well work on another. */
export class DependsOnMachine extends Failure {}

/** The exit code of a program that Ctrl-C stopped. */
export const INTERRUPTED = 130;

const CAUSES: Readonly<Record<string, readonly [cause: string, hint: string]>> = {
  EACCES: ["permission denied", "check the owner and mode of that path and of its folder"],
  EPERM: ["the operation is not permitted", "check the owner and attributes of that path"],
  EROFS: ["the file system is read-only", "mount it for writing, then run this again"],
  ENOSPC: ["the disk is full", "free some space, then run this again"],
  EDQUOT: ["the disk quota is used up", "free some space, then run this again"],
  EFBIG: ["the file is larger than this system allows", "raise the limit (ulimit -f), then run this again"],
  ENAMETOOLONG: ["the name is too long", "shorten the path"],
  ELOOP: ["its links form a loop", "remove one of those links"],
  EEXIST: ["something appeared there meanwhile", "run this again"],
  ENOENT: ["it does not exist", "check the path, then run this again"],
  EISDIR: ["it is a folder", "name a file"],
  EXDEV: ["a hard link cannot cross file systems", 'use mode = "copy" or "link" for it'],
  EIO: ["the disk reported an error", "check the disk, then run this again"],
};

/** The `errno` name of a system error, such as `ENOENT`. */
export function errorCode(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | null)?.code;
  return typeof code === "string" ? code : undefined;
}

export function isMissing(error: unknown): boolean {
  const code = errorCode(error);
  return code === "ENOENT" || code === "ENOTDIR";
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Words any error as "cannot `doing`: cause". A `Failure` already has its words. */
export function failure(doing: string, error: unknown): Failure {
  if (error instanceof Failure) return error;
  const [cause, hint] = CAUSES[errorCode(error) ?? ""] ??
    [messageOf(error), "run this again with --debug to see where it happened"];
  return new Failure(`cannot ${doing}: ${cause}`, hint, { cause: error });
}

/** Runs a file operation for which "there is no such file" is an answer. */
export function unlessMissing<T>(operation: () => T): T | undefined {
  try {
    return operation();
  } catch (error) {
    if (isMissing(error)) return undefined;
    throw error;
  }
}

/** Runs `work`, for which a `Failure` is an answer. */
export function unlessFailure<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    return ignoreFailure(error);
  }
}

/** The same for a promise: `await work.catch(ignoreFailure)`. */
export function ignoreFailure(error: unknown): undefined {
  if (error instanceof Failure) return undefined;
  throw error;
}
