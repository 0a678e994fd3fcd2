/** The git side of `status`. It uses what was last fetched, and never the network. */
import { Failure } from "../system/errors.ts";
import { commitAt } from "../system/git.ts";
import type { Path } from "../system/path.ts";
import {
  type Commit,
  currentBranch,
  dirtyPaths,
  findUpstream,
  gapTo,
  requireCheckout,
  trackingRef,
} from "./upstream.ts";

export interface RepoStatus {
  path: Path;
  branch: string | null;
  upstream: string | null;
  /** Paths with uncommitted changes. */
  dirty: readonly string[];
  ahead: number;
  behind: number;
  incoming: readonly Commit[];
  /** Why some of this is not known. */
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
    requireCheckout(path);
    status.dirty = await dirtyPaths(path);
    status.branch = await currentBranch(path);
    const upstream = await findUpstream(path);
    status.upstream = `${upstream.remote}/${upstream.branch}`;
    const tip = await commitAt(path, trackingRef(upstream));
    return tip
      ? { ...status, ...await gapTo(path, tip) }
      : { ...status, problem: `${status.upstream} has not been fetched` };
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    return { ...status, problem: error.message.replace(`${path} `, "it ").replace(" of it ", " ") };
  }
}
