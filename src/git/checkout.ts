/** A checkout as it was when it was opened: its settings, its branch and its commit. */
import { Failure } from "../system/errors.ts";
import type { Path } from "../system/path.ts";
import { shellQuote } from "../system/words.ts";
import { type GitConfig, readGitConfig } from "./config.ts";
import { commitOfRef, commonDirOf, gitDirOf, readRef } from "./refs.ts";
import { git, type GitSetup, isCheckout } from "./run.ts";

export interface Checkout extends GitSetup {
  readonly gitDir: Path;
  readonly commonDir: Path;
  readonly config: GitConfig;
  /** Undefined if HEAD is detached. */
  readonly branch?: string;
  /** Undefined before the first commit. */
  readonly head?: string;
}

export function requireCheckout(repo: Path): void {
  if (!isCheckout(repo)) throw new Failure(`${repo} is not a git repo`, "make it one with: dotfiler init");
}

/** `path` is a checkout, or the git folder of a submodule whose files are not there. */
export async function openGitFolder(path: Path): Promise<Checkout> {
  const [config, headRef, head] = await Promise.all([
    readGitConfig(path),
    readRef(path, "HEAD"),
    commitOfRef(path, "HEAD"),
  ]);
  // In a repo that it will not open, such as someone else's, git lists only the global settings. This says why.
  if (config.get("core.repositoryformatversion") === undefined) await git(path, ["rev-parse", "--git-dir"]);
  const gitDir = gitDirOf(path);
  const branch = /^ref: refs\/heads\/(.+)$/.exec(headRef ?? "")?.[1];
  return { path, gitDir, commonDir: commonDirOf(gitDir), config, branch, head };
}

export async function openCheckout(path: Path): Promise<Checkout> {
  requireCheckout(path);
  return await openGitFolder(path);
}

export function requireBranch({ path, branch, config }: Checkout): string {
  if (branch !== undefined) return branch;
  const [known, another] = config.namesWith("branch", "merge");
  throw new Failure(
    `${path} is on no branch (its HEAD is detached)`,
    `go back to one with: dotfiler git switch ${known && !another ? shellQuote(known) : "BRANCH"}`,
  );
}
