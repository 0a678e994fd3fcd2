/** Fetching, and what it can show: a branch that has gone, or one whose history was rewritten. */
import { addNotes, readNotes } from "../apply/notes.ts";
import type { Store } from "../apply/store.ts";
import type { Checkout } from "../git/checkout.ts";
import { type Commit, listCommits, subjectsOf } from "../git/commits.ts";
import { type Deadline, fetchTip, listRemote, MissingBranch } from "../git/network.ts";
import { commitOfRef } from "../git/refs.ts";
import { isAncestor } from "../git/run.ts";
import {
  configuredUpstream,
  lastSeenTip,
  nameOf,
  pastTips,
  type RemoteBranch,
  trackingRef,
} from "../git/upstream.ts";
import { Failure } from "../system/errors.ts";
import { listed, plural, shellQuote, withoutCredentials } from "../system/words.ts";

async function followInstead({ path, branch }: Checkout, remoteName: string): Promise<string> {
  const canRename = branch !== remoteName && !await commitOfRef(path, `refs/heads/${remoteName}`);
  const rename = canRename ? `dotfiler git branch -m ${shellQuote(remoteName)} && ` : "";
  const setting = [`branch.${canRename ? remoteName : branch}.merge`, `refs/heads/${remoteName}`].map(
    shellQuote,
  );
  return `to follow that, run: ${rename}dotfiler git config ${setting.join(" ")} && dotfiler sync`;
}

/** Throws if the remote once had the branch. It is new if nothing here has known it, or if the remote is empty. */
export async function refuseGoneBranch(
  checkout: Checkout,
  remoteBranch: RemoteBranch,
  deadline: Deadline,
): Promise<void> {
  const { repo, remote, branch, pushUrl } = remoteBranch;
  const upstream = configuredUpstream(checkout);
  const isUpstream = upstream !== undefined && trackingRef(upstream) === trackingRef(remoteBranch);
  if (!isUpstream && await lastSeenTip(remoteBranch) === undefined) return;
  const { branches, defaultBranch } = await listRemote(repo, pushUrl ?? remote, deadline);
  if (defaultBranch === undefined || branches.has(branch)) return;
  throw new Failure(
    `${remote} no longer has the branch ${branch}; its default branch is ${defaultBranch}`,
    isUpstream
      ? await followInstead(checkout, defaultBranch)
      : `to make it there again all the same, run: dotfiler git push ${
        [remote, `HEAD:refs/heads/${branch}`].map(shellQuote).join(" ")
      }`,
  );
}

/** The remote branch's newest commit. Throws `MissingBranch` only if the branch has yet to be made there. */
export async function fetchBranch(
  checkout: Checkout,
  remoteBranch: RemoteBranch,
  deadline: Deadline,
): Promise<string> {
  try {
    return await fetchTip(remoteBranch, deadline);
  } catch (error) {
    if (error instanceof MissingBranch) await refuseGoneBranch(checkout, remoteBranch, deadline);
    throw error;
  }
}

export interface Fetched {
  readonly remoteBranch: RemoteBranch;
  readonly tip: string;
}

/** Commits that a remote branch once had and has no longer, parents first. */
export interface Dropped {
  readonly from: RemoteBranch;
  readonly commits: readonly Commit[];
}

/** `local` has the commits of HEAD that no tip has. Those that a remote did have before were dropped by a force-push. */
export async function findDropped(
  checkout: Checkout,
  local: readonly Commit[],
  fetched: readonly Fetched[],
): Promise<Dropped | undefined> {
  if (local.length === 0) return undefined;
  const tips = fetched.map(({ tip }) => tip);
  for (const { remoteBranch, tip } of fetched) {
    const past = (await pastTips(remoteBranch)).filter((commit) => commit !== tip);
    if (past.length === 0) continue;
    const neverPushed = new Set(
      (await listCommits(checkout, checkout.head, [...tips, ...past])).map(({ id }) => id),
    );
    const commits = local.filter(({ id }) => !neverPushed.has(id));
    if (commits.length === 0) continue;
    // Someone who has merged the rewritten branch with their own git has chosen to keep them.
    const isMergedSince = await isAncestor(checkout, tip, checkout.head!) &&
      !await isAncestor(checkout, tip, commits.at(-1)!.id);
    if (!isMergedSince) return { from: remoteBranch, commits };
  }
  return undefined;
}

export async function describeDropped(checkout: Checkout, { from, commits }: Dropped): Promise<string> {
  const newest = commits.toReversed().slice(0, 8).map(({ id }) => id);
  const named = (await subjectsOf(checkout, ["--no-walk=unsorted", ...newest])).map(({ id, subject }) =>
    `${id} "${subject}"`
  );
  const more = commits.length > named.length ? " and more" : "";
  return `the history of ${nameOf(from)} was rewritten (force-pushed), and dropped ${
    plural(commits.length, "commit")
  }: ${listed(named)}${more}`;
}

/** In JSON, so that the start of one note is never the start of another remote's. */
function addressNote({ config }: Checkout, { repo, remote }: RemoteBranch): [start: string, whole: string] {
  const start = JSON.stringify([repo, remote]);
  return [start, `${start} ${withoutCredentials(config.get(`remote.${remote}.url`) ?? "")}`];
}

export function noteAddress(store: Store, checkout: Checkout, remoteBranch: RemoteBranch): void {
  addNotes(store, "address", [addressNote(checkout, remoteBranch)[1]]);
}

/** Git's log of a remote branch goes on when the remote is given another address, as if it were the same repo. */
export function hasNewAddress(store: Store, checkout: Checkout, remoteBranch: RemoteBranch): boolean {
  const [start, whole] = addressNote(checkout, remoteBranch);
  const known = readNotes(store, "address");
  return !known.has(whole) && known.values().some((note) => note.startsWith(start));
}
