/** Where a branch's own work starts, by what was last fetched. Nothing here uses the network. */
import type { Checkout } from "./checkout.ts";
import { askGit, gitLines } from "./run.ts";
import { findUpstream, lastSeenTip, pushDestination, usualRemote } from "./upstream.ts";

/**
 * The newest commit of the branch that the remote has too, or undefined if it has none of them. With no remote or no
 * branch, no commit is waiting for a push, so that is the last commit.
 */
export async function lastSharedCommit(checkout: Checkout): Promise<string | undefined> {
  const { head, branch } = checkout;
  if (head === undefined || branch === undefined || usualRemote(checkout) === undefined) return head;
  const upstream = findUpstream(checkout, { guess: true });
  const seen = await Promise.all([upstream, pushDestination(checkout, upstream)].map(lastSeenTip));
  let tips = seen.filter((tip) => tip !== undefined);
  if (tips.length === 0) {
    // A new branch shares its start with the remote's other branches.
    const refs = `refs/remotes/${upstream.remote}/`;
    tips = await gitLines(checkout, ["for-each-ref", "--count=100", "--format=%(objectname)", refs]);
  }
  if (tips.includes(head)) return head;
  return tips.length === 0 ? undefined : await askGit(checkout, ["merge-base", head, ...tips]);
}
