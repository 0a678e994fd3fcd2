/** What a sync that was pushed, and then undone, means for the next one. */
import { newestRunsFirst } from "../apply/history.ts";
import type { Sent } from "../apply/journal.ts";
import type { Store } from "../apply/store.ts";
import type { Checkout } from "../git/checkout.ts";
import { commitAt, isAncestor } from "../git/run.ts";
import { readStatus } from "../git/status.ts";
import { treeDiff } from "../git/trees.ts";
import { Failure } from "../system/errors.ts";
import { child } from "../system/path.ts";
import { listed } from "../system/words.ts";

/**
 * The latest sync, if the machine has been taken back to just before it: it was undone, and no older run was.
 * After a redo it is returned too, and the caller sees that its commit is back.
 */
function latestUndoneSync(store: Store): Sent | undefined {
  let oldestUndone = Infinity;
  for (const { id, undoes, sent, pulled } of newestRunsFirst(store)) {
    if (undoes !== undefined) oldestUndone = Math.min(oldestUndone, undoes);
    else if (sent || pulled) return oldestUndone === id ? sent : undefined;
  }
  return undefined;
}

/**
 * After the undo, this machine's edits are uncommitted again, yet the remote has them. Measured from the last
 * commit, they would clash with their own later changes. So the next merge starts from what was sent.
 */
export async function findUndoneSync(
  store: Store,
  checkout: Checkout,
  tip: string,
): Promise<{ own: string; from?: string } | undefined> {
  const { head } = checkout;
  const sent = head === tip ? undefined : latestUndoneSync(store);
  if (sent?.repo !== checkout.path || sent.own === undefined || !await commitAt(checkout, sent.own)) {
    return undefined;
  }
  const wasPushed = await isAncestor(checkout, sent.result, tip);
  const isBackHere = head !== undefined && await isAncestor(checkout, sent.result, head);
  const isSameBranch = sent.from === undefined ||
    (head !== undefined && await isAncestor(checkout, sent.from, head));
  return wasPushed && !isBackHere && isSameBranch ? { own: sent.own, from: sent.from } : undefined;
}

/**
 * An update would leave such an edit uncommitted, and the next sync would send it again over what others have
 * made of it.
 */
export async function refuseWorkSentBefore(store: Store, checkout: Checkout, tip: string): Promise<void> {
  const undone = await findUndoneSync(store, checkout, tip);
  if (undone === undefined) return;
  const [sent, since, uncommitted] = await Promise.all([
    treeDiff(checkout, undone.from, undone.own),
    treeDiff(checkout, undone.own, tip),
    readStatus(checkout),
  ]);
  const paths = new Set(uncommitted.map(({ path }) => path))
    .intersection(new Set(sent.map(({ relative }) => relative)))
    .intersection(new Set(since.map(({ relative }) => relative)));
  if (paths.size === 0) return;
  throw new Failure(
    `the sync that you undid sent your work in ${
      listed([...paths].map((path) => child(checkout.path, path)))
    }, and it has been changed there since; nothing was changed`,
    "to combine the two, run: dotfiler sync",
  );
}
