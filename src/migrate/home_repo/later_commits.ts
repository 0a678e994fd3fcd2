/** Commits that were made in the old git folder after `migrate`, as is easily done out of habit. */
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
  /** The old branches' commits when the clone was made. What has become of those since is the user's business. */
  readonly clonedAt: readonly string[];
}

interface Branch {
  readonly name: string;
  readonly tip: string;
}

const textOf = (bytes: Uint8Array | undefined): string => new TextDecoder().decode(bytes);
const linesOf = (bytes: Uint8Array | undefined): string[] => textOf(bytes).split("\n").filter(Boolean);
const command = (...words: string[]): string => words.map(shellQuote).join(" ");

export function clonedFrom(repo: Path): Path | undefined {
  return isCheckout(repo)
    ? ownSettingsOf(child(repo, ".git")).get(CLONED_FROM) as Path | undefined
    : undefined;
}

/** By what stays the same when a sync puts a commit on top of another machine's. */
function commitsIn({ both }: Repos, range: readonly string[]): { id: string; likeness: string }[] {
  const lines = linesOf(
    askGitNow(both, ["rev-list", "--ignore-missing", "--no-merges", "--format=%H %at %ae %s", ...range]),
  );
  return lines.filter((line) => !line.startsWith("commit ")).map((line) => ({
    id: line.slice(0, line.indexOf(" ")),
    likeness: line.slice(line.indexOf(" ")),
  }));
}

/** Newest first. */
function lackedCommits(repos: Repos, { tip }: Branch): string[] {
  const later = commitsIn(repos, [tip, "--not", "--all", ...repos.clonedAt]);
  if (later.length === 0) return [];
  const known = new Set(
    commitsIn(repos, ["--all", "--not", tip, ...repos.clonedAt]).map(({ likeness }) => likeness),
  );
  return later.filter(({ likeness }) => !known.has(likeness)).map(({ id }) => id);
}

/** After `setup -u`, `commit -a` in the old git folder takes dotfiler's links for the files. */
function changedPaths(
  { both, home, repo }: Repos,
  base: string,
  tip: string,
): { links: string[]; others: string[] } {
  const fields = splitZ(textOf(askGitNow(both, ["diff-tree", "-r", "-z", "--no-renames", base, tip])));
  const found = { links: [] as string[], others: [] as string[] };
  for (let at = 0; at < fields.length; at += 2) {
    const [[, mode, , object], path] = [fields[at]!.split(" "), fields[at + 1]!];
    const isOurLink = mode === "120000" &&
      isWithin(
        repo,
        absolute(parent(child(home, path)), textOf(askGitNow(both, ["cat-file", "blob", object!]))),
      );
    found[isOurLink ? "links" : "others"].push(path);
  }
  return found;
}

function noticeOn(repos: Repos, branch: Branch, lacked: readonly string[]): Required<Notice> {
  const { gitFolder, repo, both } = repos;
  const { name, tip } = branch;
  const message = `the old git folder ${gitFolder} has ${
    plural(lacked.length, "commit")
  } on ${name} that the clone lacks`;
  const ref = `refs/heads/${name}`;
  if (linesOf(askGitNow(repo, ["symbolic-ref", "HEAD"]))[0] !== ref) {
    const fetch = command("git", "-C", repo, "fetch", gitFolder, `+${ref}:refs/heads/old/${name}`);
    return { message, hint: `to get them as the branch old/${name}, run: ${fetch}` };
  }
  // An edit that was uncommitted at the time is in the clone too, and would be in the way.
  const pull = (...how: string[]): string =>
    command(
      "git",
      "-C",
      repo,
      "-c",
      "merge.autoStash=true",
      "pull",
      "--no-rebase",
      "--no-edit",
      ...how,
      gitFolder,
      ref,
    );
  const [base] = linesOf(askGitNow(both, ["rev-parse", "--quiet", "--verify", `${lacked.at(-1)}^`]));
  const { links, others } = base ? changedPaths(repos, base, tip) : { links: [], others: [] };
  if (links.length === 0) return { message, hint: `to get them, run: ${pull("--ff")} && dotfiler setup -u` };

  // The merge changes no file. It keeps the links out even if those commits have been pushed.
  const steps = [pull("--no-ff", "--strategy=ours"), "dotfiler setup -u"];
  if (others.length > 0) {
    const diff = command(
      "git",
      "--git-dir",
      gitFolder,
      "--literal-pathspecs",
      "diff-tree",
      "-p",
      "--binary",
      base!,
      tip,
      "--",
      ...others,
    );
    steps.unshift(`${diff} | ${command("git", "-C", repo, "apply")}`);
  }
  return {
    message: `${message}, with dotfiler's links in place of these files: ${listed(links)}`,
    hint: `to get all but those links, run: ${steps.join(" && ")}`,
  };
}

/** None for a repo that `migrate` did not clone, or whose old git folder is gone. */
export function findLaterCommits(home: Path, repo: Path): Required<Notice>[] {
  const gitFolder = clonedFrom(repo);
  if (gitFolder === undefined) return [];
  const both = { path: repo, env: alsoObjectsOf(gitFolder) };
  const repos = { home, gitFolder, repo, both, clonedAt: ownSettingsOf(child(repo, ".git")).all(CLONED_AT) };
  const listing = askOldGit(gitFolder, home, [
    "for-each-ref",
    "--format=%(objectname) %(refname:strip=2)",
    "refs/heads",
  ]);
  return linesOf(listing).flatMap((line) => {
    const [tip, name] = line.split(" ") as [string, string];
    const lacked = repos.clonedAt.includes(tip) ? [] : lackedCommits(repos, { name, tip });
    return lacked.length > 0 ? [noticeOn(repos, { name, tip }, lacked)] : [];
  });
}
