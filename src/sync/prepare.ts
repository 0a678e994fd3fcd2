/** What the pipeline's first half is given and gives, for one repo, whether or not anything leaves. */
import { hasPostponed } from "../apply/git_steps.ts";
import type { Sent } from "../apply/journal.ts";
import { type Checkout, openCheckout } from "../git/checkout.ts";
import { CommitHooks } from "../git/commit_hooks.ts";
import type { Deadline } from "../git/network.ts";
import type { ScratchCheckout } from "../git/scratch.ts";
import { refuseUnfinished } from "../git/status.ts";
import { findUpstream, type RemoteBranch } from "../git/upstream.ts";
import type { RunOptions } from "../manage/change.ts";
import { type Context, requireRepo } from "../manage/context.ts";
import { exclusively } from "../manage/lock_home.ts";
import type { Notice } from "../source/entry.ts";
import { Failure } from "../system/errors.ts";
import type { Path } from "../system/path.ts";
import { RealDisk } from "../system/real_disk.ts";
import type { HomeEdits, OwnWork } from "./own_work.ts";

export interface Preparation {
  readonly context: Context;
  readonly runOptions: RunOptions;
  /** Outlives the plan. */
  readonly scratch: Path;
  /** Asked anew for each use of the network. */
  readonly deadline: () => Deadline;
  /** Called once the fetch has started, when there is time to spare. */
  readonly whileFetching: () => void;
}

export interface Combined {
  /** Undefined while there is no commit on either side. */
  readonly result?: string;
  /** A commit of all this machine's own work, before anything was taken in. */
  readonly own?: string;
  /** The paths of the commit that was made of the uncommitted work. */
  readonly committed: readonly string[];
  /** The remote's commit, if the branch did not have it before. */
  readonly taken?: string;
  readonly notices: readonly Notice[];
}

export interface Prepared extends Combined {
  readonly checkout: ScratchCheckout;
  readonly upstream: RemoteBranch;
  /** The upstream's newest commit, if it has one. */
  readonly tip?: string;
  /** Absent in an update. */
  readonly leaving?: {
    readonly work: OwnWork;
    readonly homeEdits?: HomeEdits;
    readonly destination: RemoteBranch;
    /** The destination's newest commit, if it has one. */
    readonly tip?: string;
    readonly hooks?: CommitHooks;
  };
}

/** Runs `work` with no other dotfiler under way, once a killed run has been rolled back: half of one must never be sent. */
export async function withSettledRepo<T>(
  { context, runOptions }: Pick<Preparation, "context" | "runOptions">,
  repo: Path,
  work: (checkout: Checkout) => T | Promise<T>,
): Promise<T> {
  requireRepo(new RealDisk(), repo);
  const open = async (): Promise<T> => {
    const checkout = await openCheckout(repo);
    if (!hasPostponed(context.store) || runOptions.dryRun) return await work(checkout);
    throw new Failure(
      "git's part of an earlier rollback is still to do",
      "mend what the warning above names",
    );
  };
  return await (runOptions.dryRun ? open() : exclusively(context, runOptions.warn, open));
}

/** Waits for both, so that no git is still running when the first one's error is reported. */
export async function both<A, B>(first: Promise<A>, second: Promise<B>): Promise<[A, B]> {
  await Promise.allSettled([first, second]);
  return [await first, await second];
}

/** A half-done rebase leaves the checkout on no branch, and is the thing to report. */
export async function upstreamOf(checkout: Checkout, options?: { guess: boolean }): Promise<RemoteBranch> {
  if (checkout.branch === undefined) await refuseUnfinished(checkout.path);
  return findUpstream(checkout, options);
}

/** The repo changed between two stages of the pipeline, which then starts over. */
export class Overtaken extends Failure {
  constructor(what: string) {
    super(`${what} changed while dotfiler was working`, "run the command again");
  }
}

export function sentBy({ checkout, own, result, leaving }: Prepared): Sent | undefined {
  return leaving && result && result !== leaving.tip
    ? { repo: checkout.path, from: checkout.head, own, result }
    : undefined;
}
