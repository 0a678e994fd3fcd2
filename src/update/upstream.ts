/** Where a repo's branch stands against the one that it follows. Nothing here uses the network. */
import { Failure } from "../system/errors.ts";
import { askGit, commitAt, git, isAncestor, isCheckout, splitZ } from "../system/git.ts";
import type { Path } from "../system/path.ts";

export interface Upstream {
  readonly repo: Path;
  /** The local ref that an update moves. */
  readonly ref: string;
  readonly remote: string;
  /** The branch's name on the remote. */
  readonly branch: string;
}

export function trackingRef({ remote, branch }: Upstream): string {
  return `refs/remotes/${remote}/${branch}`;
}

export function requireCheckout(repo: Path): void {
  if (!isCheckout(repo)) throw new Failure(`${repo} is not a git repo`, "make it one with: dotfiler init");
}

export async function currentBranch(repo: Path): Promise<string> {
  requireCheckout(repo);
  // First, since it also fails with git's own reason in a repo that git will not open.
  const branch = (await git(repo, ["branch", "--show-current"])).trim();
  if (branch !== "") return branch;
  throw new Failure(
    `${repo} is on no branch (its HEAD is detached)`,
    "go back to one with: dotfiler git switch BRANCH",
  );
}

async function usualRemote(repo: Path): Promise<string> {
  const remotes = (await git(repo, ["remote"])).split("\n");
  const remote = remotes.includes("origin") ? "origin" : remotes[0];
  if (remote) return remote;
  throw new Failure(`${repo} has no remote`, "add one with: dotfiler git remote add origin URL");
}

/** With `guess`, a branch that follows nothing yet is paired with its namesake on the usual remote. */
export async function findUpstream(repo: Path, { guess = false } = {}): Promise<Upstream> {
  const local = await currentBranch(repo);
  const ref = `refs/heads/${local}`;
  const [remote, merge] = await Promise.all(
    ["remote", "merge"].map((key) => askGit(repo, ["config", `branch.${local}.${key}`])),
  );
  if (remote && remote !== "." && merge) {
    return { repo, ref, remote, branch: merge.replace(/^refs\/heads\//, "") };
  }
  const usual = await usualRemote(repo);
  if (guess) return { repo, ref, remote: usual, branch: local };
  throw new Failure(
    `the branch ${local} of ${repo} follows no remote branch`,
    "dotfiler push or dotfiler sync sets one",
  );
}

export interface Commit {
  readonly id: string;
  readonly subject: string;
}

export interface Gap {
  readonly ahead: number;
  readonly behind: number;
  /** The newest of the commits that HEAD lacks. */
  readonly incoming: readonly Commit[];
}

const MOST_SUBJECTS = 20;

export async function gapTo(repo: Path, tip: string, from = "HEAD"): Promise<Gap> {
  const head = await commitAt(repo, from);
  const count = async (range: string): Promise<number> =>
    Number(await git(repo, ["rev-list", "--count", range, "--"]));
  const range = head ? `${head}..${tip}` : tip;
  const [ahead, behind, log] = await Promise.all([
    head ? count(`${tip}..${head}`) : 0,
    count(range),
    git(repo, [
      "log",
      "-z",
      "--no-show-signature",
      "--encoding=UTF-8",
      `-${MOST_SUBJECTS}`,
      "--format=%h %s",
      range,
      "--",
    ]),
  ]);
  const incoming = splitZ(log).map((line) => ({
    id: line.split(" ", 1)[0]!,
    subject: line.replace(/^\w+ /, "").slice(0, 200),
  }));
  return { ahead, behind, incoming };
}

/** The last commit that HEAD shares with any state that the remote branch has had. */
export async function sharedBase(upstream: Upstream, head: string): Promise<string | undefined> {
  const { repo } = upstream;
  // A clone does not log where the remote branch started, so the value before the last fetch is tried as well.
  const before = await commitAt(repo, `${trackingRef(upstream)}@{1}`);
  return await askGit(repo, ["merge-base", "--fork-point", trackingRef(upstream), head]) ??
    (before && await askGit(repo, ["merge-base", before, head]));
}

/** Whether the remote has dropped commits that it once gave us. */
export async function wasRewritten(upstream: Upstream): Promise<boolean> {
  const shared = await sharedBase(upstream, "HEAD");
  return !!shared && !await isAncestor(upstream.repo, shared, trackingRef(upstream));
}

/** The paths with uncommitted changes, new files included. */
export async function dirtyPaths(checkout: Path, ...flags: string[]): Promise<string[]> {
  const status = await git(checkout, [
    "status",
    "--porcelain",
    "-z",
    "--no-renames",
    "--untracked-files=all",
    ...flags,
  ]);
  return splitZ(status).map((line) => line.slice(3));
}
