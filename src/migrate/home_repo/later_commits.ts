/**
 * Commits that were made in the old git folder after `migrate`, as is easily done out of habit. No hint here merges or
 * checks out anything: the clone's files are the home's, so a conflict would land in a live file.
 */
import { ownSettingsOf } from "../../git/git_folder.ts";
import { askGitNow, type GitFolder, isCheckout, splitZ } from "../../git/run.ts";
import { alsoObjectsOf } from "../../git/scratch.ts";
import type { Notice } from "../../source/entry.ts";
import { absolute, child, isWithin, parent, type Path } from "../../system/path.ts";
import { listed, plural, shellQuote } from "../../system/words.ts";
import { askOldGit } from "./clone.ts";
import { CLONED_AT, CLONED_FROM } from "./clone_config.ts";

interface Repos {
  readonly home: Path;
  readonly gitFolder: Path;
  readonly repo: Path;
  /** The clone, where git can read the old git folder's commits too. */
  readonly both: GitFolder;
}

const textOf = (bytes: Uint8Array | undefined): string => new TextDecoder().decode(bytes);
const linesOf = (bytes: Uint8Array | undefined): string[] => textOf(bytes).split("\n").filter(Boolean);
const command = (...words: string[]): string => words.map(shellQuote).join(" ");

export function clonedFrom(repo: Path): Path | undefined {
  return isCheckout(repo)
    ? ownSettingsOf(child(repo, ".git")).get(CLONED_FROM) as Path | undefined
    : undefined;
}

function linksAdded({ both, home, repo }: Repos, from: string, to: string): string[] {
  const fields = splitZ(textOf(askGitNow(both, ["diff-tree", "-r", "-z", "--no-renames", from, to])));
  const links: string[] = [];
  for (let at = 0; at < fields.length; at += 2) {
    const [[, mode, , object], path] = [fields[at]!.split(" "), fields[at + 1]!];
    if (mode !== "120000") continue;
    const text = textOf(askGitNow(both, ["cat-file", "blob", object!]));
    if (isWithin(repo, absolute(parent(child(home, path)), text))) links.push(path);
  }
  return links;
}

/**
 * After `setup -u`, `commit -a` in the old git folder takes dotfiler's links for the files. If that is pushed, a sync
 * brings links that lead to themselves. `lacked` is of the current branch, newest first.
 */
function noticesOnLinks(repos: Repos, tip: string, lacked: readonly string[]): Required<Notice>[] {
  const { home, gitFolder } = repos;
  const first = lacked.findLast((commit) => linksAdded(repos, `${commit}^`, commit).length > 0);
  const links = first ? linksAdded(repos, `${first}^`, tip) : [];
  if (links.length === 0) return [];
  const git = command("git", "-C", home, "--git-dir", gitFolder, "--work-tree", home);
  const reset = command("--literal-pathspecs", "reset", "-q", `${first}^`, "--", ...links);
  return [{
    message: `the old git folder has committed dotfiler's links in place of these files: ${listed(links)}`,
    hint: "if you have pushed that, push from there again before any sync, after you run: " +
      `${git} ${reset} && ${git} commit -m 'Put the files back'`,
  }];
}

function noticeOnCommits({ gitFolder, repo }: Repos, branch: string, count: number): Required<Notice> {
  // Outside refs/heads, it cannot be checked out or be in the way of one of the user's branches.
  const ref = `refs/old/${branch}`;
  const git = command("git", "-C", repo);
  const fetch = command("fetch", "--no-recurse-submodules", gitFolder, `+refs/heads/${branch}:${ref}`);
  return {
    message: `the old git folder ${gitFolder} has ${
      plural(count, "commit")
    } on ${branch} that the clone lacks`,
    hint: `to get them as old/${branch}, and see which files still need dotfiler ingest, run: ` +
      `${git} ${fetch} && ${git} ${command("log", "--name-status", `HEAD..${ref}`)}`,
  };
}

/** None for a repo that `migrate` did not clone, or whose old git folder is gone. */
export function findLaterCommits(home: Path, repo: Path): Required<Notice>[] {
  const gitFolder = clonedFrom(repo);
  if (gitFolder === undefined) return [];
  const both = { path: repo, env: alsoObjectsOf(gitFolder) };
  const repos = { home, gitFolder, repo, both };
  // What has become of the commits that were cloned is the user's business.
  const clonedAt = ownSettingsOf(child(repo, ".git")).all(CLONED_AT);
  const listing = askOldGit(gitFolder, home, [
    "for-each-ref",
    "--format=%(objectname) %(refname:strip=2) %(HEAD)",
    "refs/heads",
  ]);
  return linesOf(listing).flatMap((line) => {
    const [tip, branch, currentMark] = line.split(" ") as [string, string, string];
    if (clonedAt.includes(tip)) return [];
    // A login's check may have fetched them from the remote, which shows nothing to the user.
    const known = ["--branches", "--glob=refs/old", ...clonedAt];
    const lacked = linesOf(
      askGitNow(both, ["rev-list", "--ignore-missing", "--no-merges", tip, "--not", ...known]),
    );
    if (lacked.length === 0) return [];
    const onLinks = currentMark === "*" ? noticesOnLinks(repos, tip, lacked) : [];
    return [...onLinks, noticeOnCommits(repos, branch, lacked.length)];
  });
}
