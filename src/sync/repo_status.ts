/** The git side of `status`. It uses what was last fetched, and never the network. */
import { openCheckout, requireBranch } from "../git/checkout.ts";
import { listCommits, type Subject } from "../git/commits.ts";
import { findUnfinished, readStatus } from "../git/status.ts";
import { findUpstream, gapTo, lastSeenTip, nameOf } from "../git/upstream.ts";
import { Failure } from "../system/errors.ts";
import type { Path } from "../system/path.ts";
import { describeDropped, findDropped } from "./remote.ts";

export interface RepoStatus {
  path: Path;
  branch: string | null;
  upstream: string | null;
  /** Paths with uncommitted changes. */
  dirty: readonly string[];
  ahead: number;
  behind: number;
  incoming: readonly Subject[];
  /** Why some of this is not known, or what is amiss: a merge left half done, or a force-push. */
  problem: string | null;
}

export async function repoStatus(path: Path): Promise<RepoStatus> {
  const status: RepoStatus = {
    path,
    branch: null,
    upstream: null,
    dirty: [],
    ahead: 0,
    behind: 0,
    incoming: [],
    problem: null,
  };
  try {
    const checkout = await openCheckout(path);
    const [changes, unfinished] = await Promise.all([
      readStatus(path, { asConfigured: true }),
      findUnfinished(path),
    ]);
    status.dirty = changes.map((change) =>
      change.untracked && change.isCheckout ? `${change.path}/` : change.path
    );
    if (unfinished && checkout.branch === undefined) throw unfinished;
    status.branch = requireBranch(checkout);
    const upstream = findUpstream(checkout);
    status.upstream = nameOf(upstream);
    const tip = await lastSeenTip(upstream);
    if (tip) Object.assign(status, await gapTo(path, tip));
    if (unfinished) throw unfinished;
    const local = status.ahead > 0 ? await listCommits(checkout, checkout.head, [tip!]) : [];
    const dropped = await findDropped(checkout, local, [{ remoteBranch: upstream, tip: tip! }]);
    if (dropped) status.problem = await describeDropped(checkout, dropped);
    return tip ? status : { ...status, problem: `${status.upstream} has not been fetched` };
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    return { ...status, problem: error.message.replace(`${path} `, "it ").replace(" of it ", " ") };
  }
}
