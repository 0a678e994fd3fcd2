/** Where a dotfiler that git has put here comes from. */
import { askGit, git, isCheckout } from "../git/run.ts";
import type { Context } from "../manage/context.ts";
import { Failure } from "../system/errors.ts";
import { ancestors, below, type Path } from "../system/path.ts";
import type { Self } from "../system/self.ts";
import { variableOrStyle } from "../system/zsh_styles.ts";

export type GitInstall =
  /** A clone or a submodule. */
  | { readonly kind: "checkout"; readonly path: Path }
  | { readonly kind: "subtree"; readonly repo: Path; readonly prefix: string };

export async function findGitInstall({ checkout, executable }: Self): Promise<GitInstall | undefined> {
  if (checkout === undefined) return undefined;
  if (isCheckout(checkout)) return { kind: "checkout", path: checkout };
  const repo = ancestors(checkout).find(isCheckout);
  const isTracked = repo &&
    await git(repo, ["ls-files", "--", `:(literal)${below(repo, executable)}`]) !== "";
  return isTracked ? { kind: "subtree", repo, prefix: below(repo, checkout) } : undefined;
}

/** Undefined if no setting names one, and the repo has no remote called dotfiler. */
export async function subtreeRemote(
  { config }: Context,
  repo: Path,
): Promise<{ remote: string; branch: string } | undefined> {
  const named = variableOrStyle("DOTFILER_SUBTREE_REMOTE") ?? config.update.subtree_remote;
  if (!named && !await askGit(repo, ["config", "remote.dotfiler.url"])) return undefined;
  const [remote = "", branch = "main"] = (named || "dotfiler").trim().split(/\s+/);
  // A clone has no remote but its origin.
  if (/^[\w-]+$/.test(remote) && !await askGit(repo, ["config", `remote.${remote}.url`])) {
    throw new Failure(
      `dotfiler is a subtree of ${repo}, which has no remote ${remote} on this machine`,
      `add it: dotfiler git remote add ${remote} ADDRESS`,
    );
  }
  return { remote, branch };
}
