/** A hint's commands must work as they stand, so they get the flags that the failed command had. */
import type { Context } from "../manage/context.ts";
import { Failure } from "../system/errors.ts";
import type { Path } from "../system/path.ts";
import { shellQuote } from "../system/words.ts";

/** Flags of `sync`, each with its value if it takes one. */
export type SyncFlags = readonly (readonly [flag: string, value?: string])[];

/** The hint, with each command aimed at this repo and home, and each sync given those of `syncFlags` that it lacks. */
export function aimHint(context: Context, repo: Path, hint: string, syncFlags: SyncFlags = []): string {
  const withFlags = hint.replace(
    /(?<=(?:run: |&& )dotfiler sync)(?: --[\w-]+(?: (?:mine|theirs|keep|drop)\b)?)*/g,
    (own) => {
      const missing = syncFlags.filter(([flag]) => !own.includes(flag)).flat() as string[];
      return [own, ...missing.map(shellQuote)].join(" ");
    },
  );
  const where = [
    ...repo !== context.repo || context.repoOrigin === "flag" ? ["--repo-dir", repo] : [],
    ...context.home !== context.machinePaths.userHome ? ["--link-dest", context.home] : [],
  ];
  const dotfiler = ["dotfiler", ...where.map(shellQuote)].join(" ");
  return withFlags.replace(/\bdotfiler(?= (sync|git|setup|push|undo|secrets rekey)\b)/g, () => dotfiler);
}

/** Runs `work`, and aims the hint of its failure. */
export async function aimedAt<T>(
  context: Context,
  repo: Path,
  work: () => Promise<T>,
  syncFlags?: SyncFlags,
): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw error instanceof Failure
      ? Object.assign(error, { hint: aimHint(context, repo, error.hint, syncFlags) })
      : error;
  }
}
