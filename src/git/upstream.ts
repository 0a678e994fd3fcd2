/** The remote branches that a checkout follows and pushes to, and where it stands. Nothing here uses the network. */
import { syncWithItsName } from "../system/barrier.ts";
import { Failure } from "../system/errors.ts";
import { child, type Path } from "../system/path.ts";
import { type Checkout, requireBranch } from "./checkout.ts";
import { type Subject, subjectsOf } from "./commits.ts";
import { commitOfRef } from "./refs.ts";
import { askGit, commitAt, git, type GitFolder } from "./run.ts";

export interface RemoteBranch {
  readonly repo: Path;
  readonly remote: string;
  /** Its name on the remote. */
  readonly branch: string;
  /** Where the remote is pushed to, if that is not where it is fetched from. */
  readonly pushUrl?: string;
}

export function nameOf({ remote, branch }: RemoteBranch): string {
  return `${remote}/${branch}`;
}

/** The ref that notes where the remote branch was last seen. */
export function trackingRef(remoteBranch: RemoteBranch): string {
  return `refs/${remoteBranch.pushUrl ? "dotfiler/pushed" : "remotes"}/${nameOf(remoteBranch)}`;
}

export function lastSeenTip(remoteBranch: RemoteBranch): Promise<string | undefined> {
  return commitOfRef(remoteBranch.repo, trackingRef(remoteBranch));
}

/** The branch's own remote, else `origin`, else the first. */
export function usualRemote({ config, branch }: Checkout): string | undefined {
  const own = config.get(`branch.${branch}.remote`);
  if (own && own !== ".") return own;
  const remotes = config.namesWith("remote", "url").sort();
  return remotes.includes("origin") ? "origin" : remotes[0];
}

/** The branch that the checkout is set to follow, if there is one. */
export function configuredUpstream({ path, config, branch }: Checkout): RemoteBranch | undefined {
  const [remote, merge] = [config.get(`branch.${branch}.remote`), config.get(`branch.${branch}.merge`)];
  if (branch === undefined || !remote || remote === "." || !merge) return undefined;
  return { repo: path, remote, branch: merge.replace(/^refs\/heads\//, "") };
}

/** With `guess`, a branch that follows nothing yet is paired with its namesake on the usual remote. */
export function findUpstream(checkout: Checkout, { guess = false } = {}): RemoteBranch {
  const [repo, branch] = [checkout.path, requireBranch(checkout)];
  const configured = configuredUpstream(checkout);
  if (configured) return configured;
  const remote = usualRemote(checkout);
  if (!remote) throw new Failure(`${repo} has no remote`, "add one with: dotfiler git remote add origin URL");
  if (guess) return { repo, remote, branch };
  throw new Failure(
    `the branch ${branch} of ${repo} follows no remote branch`,
    "dotfiler push or dotfiler sync sets one",
  );
}

/** Where one of a remote's `push` refspecs sends the branch, if it names it. */
function pushedAs(refspec: string, branch: string): string | undefined {
  const [from = "", to = from] = refspec.replace(/^\+/, "").split(":").map((ref) =>
    ref.replace(/^refs\/heads\//, "")
  );
  if (from === "HEAD" || from === branch) return to === "HEAD" ? branch : to;
  const [start = "", end] = from.split("*");
  if (end === undefined || !branch.startsWith(start) || !branch.endsWith(end)) return undefined;
  return to.replace("*", () => branch.slice(start.length, branch.length - end.length));
}

/** Where `git push` would send the branch. Where git would refuse to choose, that is the upstream. */
export function pushDestination(checkout: Checkout, upstream: RemoteBranch): RemoteBranch {
  const { config, path: repo } = checkout;
  const local = requireBranch(checkout);
  const remote = config.get(`branch.${local}.pushremote`) ?? config.get("remote.pushdefault") ??
    upstream.remote;
  const byRefspec = config.all(`remote.${remote}.push`).map((refspec) => pushedAs(refspec, local)).find(
    Boolean,
  );
  const keepsName = remote !== upstream.remote ||
    ["current", "matching"].includes(config.get("push.default") ?? "");
  const pushUrls = config.all(`remote.${remote}.pushurl`);
  const pushUrl = pushUrls.includes(config.get(`remote.${remote}.url`) ?? "") ? undefined : pushUrls[0];
  return { repo, remote, branch: byRefspec ?? (keepsName ? local : upstream.branch), pushUrl };
}

/** Makes the branch follow `upstream`, unless it follows something already. */
export async function followIfUnset(checkout: Checkout, upstream: RemoteBranch): Promise<void> {
  if (configuredUpstream(checkout)) return;
  await git(checkout.path, ["config", `branch.${checkout.branch}.remote`, upstream.remote]);
  await git(checkout.path, ["config", `branch.${checkout.branch}.merge`, `refs/heads/${upstream.branch}`]);
  syncWithItsName(child(checkout.commonDir, "config"));
}

/** Every commit that the remote branch has been seen at, as far as git's log of it goes back. */
export async function pastTips(remoteBranch: RemoteBranch): Promise<string[]> {
  const { repo } = remoteBranch;
  const ref = trackingRef(remoteBranch);
  const logged =
    (await askGit(repo, ["rev-list", "--walk-reflogs", ref, "--"]))?.split("\n").filter(Boolean) ?? [];
  if (logged.length === 0) return [];
  // A clone does not log where the branch started, but the oldest entry says what it replaced.
  const first = await commitAt(repo, `${ref}@{${logged.length}}`);
  return [...new Set(first ? [...logged, first] : logged)];
}

export interface Gap {
  readonly ahead: number;
  readonly behind: number;
  /** The newest of the commits that HEAD lacks. */
  readonly incoming: readonly Subject[];
}

const MOST_SUBJECTS = 20;

export async function gapTo(repo: Path, tip: string): Promise<Gap> {
  const head = await commitOfRef(repo, "HEAD");
  if (head === tip) return { ahead: 0, behind: 0, incoming: [] };
  const range = head ? `${head}..${tip}` : tip;
  const [ahead, behind, incoming] = await Promise.all([
    head ? countCommits(repo, `${tip}..${head}`) : 0,
    countCommits(repo, range),
    subjectsOf(repo, [`-${MOST_SUBJECTS}`, range]),
  ]);
  return { ahead, behind, incoming };
}

export async function countCommits(folder: GitFolder, range: string): Promise<number> {
  return Number(await git(folder, ["rev-list", "--count", range, "--"]));
}

export function subjectLines({ behind, incoming }: Gap, most = 10): string[] {
  const lines = incoming.slice(0, most).map(({ id, subject }) => `  ${id} ${subject}`);
  return behind > lines.length ? [...lines, `  and ${behind - lines.length} more`] : lines;
}
