/** Which commit the branch should be at once this machine's work and the remote's are one. No branch moves here. */
import type { Store } from "../apply/store.ts";
import type { Checkout } from "../git/checkout.ts";
import { type Commit, hasParent, listCommits, makeCommit, mergeBases, treeOf } from "../git/commits.ts";
import { isAncestor } from "../git/run.ts";
import type { ScratchCheckout } from "../git/scratch.ts";
import { treeDiff } from "../git/trees.ts";
import { nameOf } from "../git/upstream.ts";
import type { Notice } from "../source/entry.ts";
import { Failure } from "../system/errors.ts";
import { withoutSweptUp } from "./left_out.ts";
import type { Merger } from "./merger.ts";
import { type OwnWork, usualMessage } from "./own_work.ts";
import type { Combined } from "./prepare.ts";
import { describeDropped, type Dropped, type Fetched, findDropped, hasNewAddress } from "./remote.ts";
import { findUndoneSync } from "./undone_sync.ts";

export interface CombineRequest {
  readonly store: Store;
  readonly work: OwnWork;
  /** The branch that is followed, and the one that is pushed to if that is another. Either may not exist yet. */
  readonly fetched: readonly Fetched[];
  readonly merger: Merger;
  readonly sign: boolean;
  readonly dryRun?: boolean;
  /** Makes one commit of all that is unpushed. */
  readonly squash?: boolean;
  /** What becomes of commits that a force-push took off the remote. */
  readonly dropped?: "keep" | "drop";
}

/** Those whose commits the others do not have. */
async function newestOf(checkout: Checkout, fetched: readonly Fetched[]): Promise<readonly Fetched[]> {
  const [first, second] = fetched;
  if (!first || !second) return fetched;
  if (await isAncestor(checkout, first.tip, second.tip)) return [second];
  return await isAncestor(checkout, second.tip, first.tip) ? [first] : fetched;
}

/** What looks like a force-push may be another repo: a new one, an old copy, or the wrong one. That is not guessed. */
async function refuseOtherRemote(
  store: Store,
  checkout: Checkout,
  dropped: Dropped,
  tip: string,
): Promise<void> {
  const newest = dropped.commits.at(-1)!.id;
  const isUnrelated = (await mergeBases(checkout, newest, tip)).length === 0 &&
    (await treeDiff(checkout, newest, tip)).some(({ after }) => after === undefined);
  if (!isUnrelated && !hasNewAddress(store, checkout, dropped.from)) return;
  const why = isUnrelated ? "it shares no history with this repo now" : "it has a new address";
  throw new Failure(
    `${await describeDropped(checkout, dropped)}; or it is another repo, since ${why}; nothing was changed`,
    "to send it all that this machine has, run: dotfiler sync --dropped keep; to follow it instead: dotfiler sync --dropped drop",
  );
}

/**
 * The last of `commits`, its first parent and so on, oldest first. Other parents stay if they bring back none of
 * `unwanted`.
 */
async function mainLineOf(
  checkout: Checkout,
  commits: readonly Commit[],
  unwanted: string | undefined,
): Promise<Commit[]> {
  const byId = new Map(commits.map((commit) => [commit.id, commit]));
  const line: Commit[] = [];
  for (let commit = commits.at(-1); commit; commit = byId.get(commit.parents[0] ?? "")) {
    const parents = commit.parents.slice(0, 1);
    for (const other of commit.parents.slice(1)) {
      if (!unwanted || !await isAncestor(checkout, unwanted, other)) parents.push(other);
    }
    line.unshift({ ...commit, parents });
  }
  return line;
}

/** Where this machine's own work starts, when that is not simply where it parted from the remote. */
interface Start {
  /** What the work is measured from. */
  readonly base: string;
  /** The commits of HEAD that came after it. */
  readonly commits: readonly Commit[];
  /** The oldest of the commits that must not go back to the remote. */
  readonly unwanted?: string;
  readonly notice?: Notice;
}

async function findStart(
  checkout: Checkout,
  request: CombineRequest,
  local: readonly Commit[],
  tip: string,
): Promise<Start | undefined> {
  if (request.dropped === "keep") return undefined;
  const dropped = await findDropped(checkout, local, request.fetched);
  if (dropped && request.dropped === undefined) {
    await refuseOtherRemote(request.store, checkout, dropped, tip);
  }
  const start = dropped && {
    base: dropped.commits.at(-1)!.id,
    commits: local.filter((commit) => !dropped.commits.includes(commit)),
    unwanted: dropped.commits[0]!.id,
    notice: {
      message: `${await describeDropped(checkout, dropped)}; this machine drops them too`,
      hint: `if that was a mistake, run: ${
        request.dryRun ? "" : "dotfiler undo && "
      }dotfiler sync --dropped keep`,
    },
  };
  const undone = await findUndoneSync(request.store, checkout, tip);
  if (!undone) return start;
  return {
    ...start,
    base: undone.own,
    commits: await listCommits(checkout, checkout.head, [tip, ...undone.from ? [undone.from] : []]),
  };
}

/** This machine's unpushed commits as they will leave, ending in one for the uncommitted work. */
async function ownCommits(
  checkout: ScratchCheckout,
  { work, sign, squash }: CombineRequest,
  local: readonly Commit[],
  start: Start | undefined,
  tip: string | undefined,
): Promise<{ commits: Commit[]; head?: string; committed: string[] }> {
  const unpushed = start?.commits ?? local;
  const { commits, head } = squash && unpushed.length > 0
    ? { commits: [], head: start?.base ?? (tip && (await mergeBases(checkout, checkout.head!, tip))[0]) }
    : await withoutSweptUp(checkout, unpushed, work.swept, sign);
  const parent = commits.length === 0 && start ? start.base : head;
  const live = work.tree ?? checkout.head;
  const committed = (await treeDiff(checkout, parent, live)).map(({ relative }) => relative);
  if (committed.length === 0) return { commits, head: parent, committed };

  const tree = work.tree ?? await treeOf(checkout, live!);
  const from = { message: work.message ?? usualMessage(committed) };
  const last = await makeCommit(checkout, { tree, parents: parent ? [parent] : [], from, sign });
  return { commits: [...commits, last], head: last.id, committed };
}

/** Plain commits go on top of the remote's. With a merge among them, the two sides are merged instead. */
export async function combine(checkout: ScratchCheckout, request: CombineRequest): Promise<Combined> {
  const [newest, local] = await Promise.all([
    newestOf(checkout, request.fetched),
    listCommits(checkout, checkout.head, request.fetched.map(({ tip }) => tip)),
  ]);
  const tip = newest[0]?.tip;
  const start = tip && newest.length === 1 ? await findStart(checkout, request, local, tip) : undefined;
  const { commits, head: own, committed } = await ownCommits(checkout, request, local, start, tip);
  const combined = (result: string | undefined, taken?: string): Combined => (
    { result, own, committed, taken, notices: start?.notice ? [start.notice] : [] }
  );

  if (tip === undefined) return combined(own);
  if (newest.length === 1) {
    const isTaken = start !== undefined || !(checkout.head === tip || hasParent(local, tip));
    if (commits.length === 0) return combined(tip, isTaken ? tip : undefined);
    if (!isTaken) return combined(own);
    if (start || commits.every(({ parents }) => parents.length < 2)) {
      const line = await mainLineOf(checkout, commits, start?.unwanted);
      return combined(
        await request.merger.replay(line, start?.base ?? line[0]!.parents[0], tip),
        tip,
      );
    }
  }
  let result = own ?? tip;
  for (const other of newest) {
    result = await request.merger.merge(result, other.tip, nameOf(other.remoteBranch));
  }
  return combined(result, result === own ? undefined : tip);
}
