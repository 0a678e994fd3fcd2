import { child, type Path } from "../system/path.ts";
import { scratchFolder } from "../system/scratch_folder.ts";
import { commitAt, git, tryGit } from "./run.ts";

/**
 * Lets `work` make commits on top of `commit` in a throwaway work tree, and returns where HEAD ends up.
 * A conflict marker there cannot break the next shell, as one in the live repo would.
 */
export async function inScratchWorktree(
  repo: Path,
  commit: string,
  work: (tree: Path) => Promise<void>,
): Promise<string> {
  using scratch = scratchFolder();
  const tree = child(scratch.path, "dotfiler-scratch");
  await git(repo, ["-c", "core.hooksPath=/dev/null", "worktree", "add", "--quiet", "--detach", tree, commit]);
  try {
    await work(tree);
    return (await commitAt(tree, "HEAD"))!;
  } finally {
    await tryGit(repo, ["worktree", "remove", "--force", "--force", tree]);
  }
}
