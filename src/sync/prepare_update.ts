/** The pipeline's first half with nothing leaving: fetch, and see that the branch can move forward. */
import type { Checkout } from "../git/checkout.ts";
import { hasParent, listCommits } from "../git/commits.ts";
import { withScratch } from "../git/scratch.ts";
import { refuseUnfinished } from "../git/status.ts";
import { treeDiff } from "../git/trees.ts";
import { countCommits, nameOf, type RemoteBranch } from "../git/upstream.ts";
import { Failure } from "../system/errors.ts";
import { plural, shellQuote } from "../system/words.ts";
import { both, type Combined, type Preparation, type Prepared } from "./prepare.ts";
import { describeDropped, fetchBranch, type Fetched, findDropped } from "./remote.ts";
import { refuseWorkSentBefore } from "./undone_sync.ts";

/** With nothing leaving, the branch can only move forward. Throws if that is not enough. */
export async function fastForward(checkout: Checkout, fetched: Fetched): Promise<Combined> {
  const { path, head } = checkout;
  const { remoteBranch, tip } = fetched;
  const local = await listCommits(checkout, head, [tip]);
  if (local.length === 0) {
    return { result: tip, taken: head === tip ? undefined : tip, committed: [], notices: [] };
  }

  const dropped = await findDropped(checkout, local, [fetched]);
  const rewritten = dropped && await describeDropped(checkout, dropped);
  const theirs = nameOf(remoteBranch);
  const waysOut =
    `to follow it and keep your unpushed work, run: dotfiler sync; to keep the dropped commits too: dotfiler sync --dropped keep; ` +
    `to keep neither: dotfiler git reset --keep ${shellQuote(theirs)}, then dotfiler setup -u`;
  if (hasParent(local, tip)) {
    return { result: head, committed: [], notices: rewritten ? [{ message: rewritten, hint: waysOut }] : [] };
  }
  if (rewritten) throw new Failure(`${rewritten}; nothing was changed`, waysOut);
  const behind = await countCommits(checkout, `${head}..${tip}`);
  throw new Failure(
    `${path} and ${theirs} have diverged: ${
      plural(local.length, "commit")
    } here, ${behind} there; nothing was changed`,
    "dotfiler sync puts yours on top and pushes them; run: dotfiler sync",
  );
}

/** `knownTip` is what a check has fetched a moment ago. */
export async function prepareUpdate(
  preparation: Preparation,
  opened: Checkout,
  upstream: RemoteBranch,
  knownTip?: string,
): Promise<Prepared> {
  const checkout = withScratch(opened, preparation.scratch, preparation.runOptions);
  const fetching = knownTip
    ? Promise.resolve(knownTip)
    : fetchBranch(checkout, upstream, preparation.deadline());
  const checking = refuseUnfinished(checkout.path);
  preparation.whileFetching();
  const [, tip] = await both(checking, fetching);
  await refuseWorkSentBefore(preparation.context.store, checkout, tip);
  // The move will need this difference, and git can work it out meanwhile.
  const [combined] = await both(
    fastForward(checkout, { remoteBranch: upstream, tip }),
    treeDiff(checkout, checkout.head, tip),
  );
  return { ...combined, checkout, upstream, tip };
}
