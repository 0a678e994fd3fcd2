/** The pipeline's first half, for one repo: what leaves, fetch, combine, check. It changes no file and no branch. */
import { hasPostponed } from "../apply/git_steps.ts";
import { type Checkout, openCheckout } from "../git/checkout.ts";
import { CommitHooks } from "../git/commit_hooks.ts";
import { type Deadline, MissingBranch } from "../git/network.ts";
import { type ScratchCheckout, withScratch } from "../git/scratch.ts";
import { refuseUnfinished } from "../git/status.ts";
import {
  findUpstream,
  lastSeenTip,
  nameOf,
  pushDestination,
  type RemoteBranch,
  trackingRef,
} from "../git/upstream.ts";
import { exclusively, type Manner } from "../manage/change.ts";
import { type Context, requireRepo } from "../manage/context.ts";
import { permissionsFile } from "../source/permissions.ts";
import { Failure } from "../system/errors.ts";
import type { Path } from "../system/path.ts";
import { inspect, RealDisk } from "../system/real_disk.ts";
import { listed } from "../system/words.ts";
import type { Clash, Resolution, Side } from "./clash.ts";
import { combine, type Combined, fastForward } from "./combine.ts";
import { gatherOwnWork, type OwnWork } from "./own_work.ts";
import { fetchBranch, type Fetched } from "./remote.ts";
import { refuseWorkSentBefore } from "./undone_sync.ts";

export interface SendOptions {
  readonly message?: string;
  readonly allowSecrets?: boolean;
  /** Settles every clash, with no question. */
  readonly prefer?: Side;
  readonly squash?: boolean;
  readonly dropped?: "keep" | "drop";
  /** Absent when there is nobody to ask. */
  readonly ask?: (clashes: readonly Clash[]) => Promise<readonly Resolution[]>;
}

export interface Preparation {
  readonly context: Context;
  readonly manner: Manner;
  /** Outlives the plan. */
  readonly scratch: Path;
  /** Asked anew for each use of the network. */
  readonly deadline: () => Deadline;
}

export interface Prepared extends Combined {
  readonly checkout: ScratchCheckout;
  readonly upstream: RemoteBranch;
  /** The upstream's newest commit, if it has one. */
  readonly tip?: string;
  /** Absent in an update. */
  readonly leaving?: {
    readonly work: OwnWork;
    readonly destination: RemoteBranch;
    /** The destination's newest commit, if it has one. */
    readonly tip?: string;
    readonly hooks?: CommitHooks;
  };
}

/** Runs `work` with no other dotfiler under way, once a killed run has been rolled back: half of one must never be sent. */
export async function withSettledRepo<T>(
  { context, manner }: Pick<Preparation, "context" | "manner">,
  repo: Path,
  work: (checkout: Checkout) => T | Promise<T>,
): Promise<T> {
  requireRepo(new RealDisk(), repo);
  const open = async (): Promise<T> => {
    const checkout = await openCheckout(repo);
    if (!hasPostponed(context.store) || manner.dryRun) return await work(checkout);
    throw new Failure(
      "git's part of an earlier rollback is still to do",
      "mend what the warning above names",
    );
  };
  return await (manner.dryRun ? open() : exclusively(context, manner.warn, open));
}

/** Waits for both, so that no git is still running when the first one's error is reported. */
async function both<A, B>(first: Promise<A>, second: Promise<B>): Promise<[A, B]> {
  await Promise.allSettled([first, second]);
  return [await first, await second];
}

/** A half-done rebase leaves the checkout on no branch, and is the thing to report. */
export async function upstreamOf(checkout: Checkout, options?: { guess: boolean }): Promise<RemoteBranch> {
  if (checkout.branch === undefined) await refuseUnfinished(checkout.path);
  return findUpstream(checkout, options);
}

/** `knownTip` is what a check has fetched a moment ago. */
export async function prepareUpdate(
  preparation: Preparation,
  opened: Checkout,
  upstream: RemoteBranch,
  knownTip?: string,
): Promise<Prepared> {
  const checkout = withScratch(opened, preparation.scratch, preparation.manner);
  const fetching = knownTip
    ? Promise.resolve(knownTip)
    : fetchBranch(checkout, upstream, preparation.deadline());
  const [, tip] = await both(refuseUnfinished(checkout.path), fetching);
  await refuseWorkSentBefore(preparation.context.store, checkout, tip);
  return { checkout, upstream, tip, ...await fastForward(checkout, { remoteBranch: upstream, tip }) };
}

/** One after the other, since each may ask for a password. A branch that has yet to be made is passed over. */
async function fetchAll(
  checkout: Checkout,
  remoteBranches: readonly RemoteBranch[],
  deadline: () => Deadline,
): Promise<Fetched[]> {
  const fetched: Fetched[] = [];
  for (const remoteBranch of remoteBranches) {
    try {
      fetched.push({ remoteBranch, tip: await fetchBranch(checkout, remoteBranch, deadline()) });
    } catch (error) {
      if (!(error instanceof MissingBranch)) throw error;
    }
  }
  return fetched;
}

function answerer({ prefer, ask }: SendOptions, upstream: RemoteBranch): NonNullable<SendOptions["ask"]> {
  if (prefer) return (clashes) => Promise.resolve(clashes.map(() => prefer));
  return ask ?? ((clashes) => {
    const named = clashes.map(({ relative, reason, marked }) =>
      marked ? relative : `${relative} (${reason})`
    );
    const keeps = clashes.every(({ marked }) => marked)
      ? "your side of what clashes, and the rest of both"
      : "your side of what clashes";
    throw new Failure(
      `cannot combine your work with ${nameOf(upstream)}: both changed ${listed(named)}; nothing was changed`,
      `at a terminal, dotfiler sync asks about each; to keep ${keeps}, run: dotfiler sync --prefer mine; ` +
        "to take the other side, run: dotfiler sync --prefer theirs",
    );
  });
}

/** `answers` keeps what the user has said about clashes, in case the pipeline starts over. */
export async function prepareSync(
  preparation: Preparation,
  options: SendOptions,
  answers: Map<string, Resolution>,
): Promise<Prepared> {
  const { context, manner, scratch, deadline } = preparation;
  const started = await withSettledRepo(preparation, context.repo, async (opened) => {
    const checkout = withScratch(opened, scratch, manner);
    const upstream = await upstreamOf(checkout, { guess: true });
    const destination = pushDestination(checkout, upstream);
    const remoteBranches = trackingRef(destination) === trackingRef(upstream)
      ? [upstream]
      : [upstream, destination];
    const tips = (await Promise.all(remoteBranches.map(lastSeenTip))).filter((tip) => tip !== undefined);
    const hooks = manner.dryRun ? undefined : await CommitHooks.of(checkout);
    // The network is waited for outside the lock.
    const fetching = fetchAll(checkout, remoteBranches, deadline);
    const gathering = refuseUnfinished(checkout.path).then(() =>
      gatherOwnWork(context, checkout, { tips, hooks, message: options.message })
    );
    const outcome = both(gathering, fetching);
    outcome.catch(() => {});
    await Promise.allSettled([gathering]);
    return { checkout, upstream, destination, hooks, outcome };
  });
  const { checkout, upstream, destination, hooks } = started;
  const [work, fetched] = await started.outcome;

  const sign = !manner.dryRun && checkout.config.isOn("commit.gpgsign");
  const merger = async () => {
    const { Merger } = await import("./merger.ts");
    return new Merger(checkout, {
      identity: context.places.identity,
      sign,
      deadline,
      answers,
      ask: answerer(options, upstream),
    });
  };
  const combined = await combine(checkout, {
    ...options,
    store: context.store,
    work,
    fetched,
    merger,
    sign,
    dryRun: manner.dryRun,
  });
  const tips = fetched.map(({ tip }) => tip);
  let { result } = combined;
  if (result && !tips.includes(result) && inspect(permissionsFile(checkout.path)).kind === "file") {
    const { withMovedModes } = await import("./moved_modes.ts");
    const origins = new Set([...tips, checkout.head, combined.own].filter((commit) => commit !== undefined));
    result = await withMovedModes(checkout, result, [...origins], sign);
  }

  const { checkOutgoing } = await import("./check_outgoing.ts");
  const warnings = result
    ? await checkOutgoing(context, checkout, { ...options, result, tips, deadline, dryRun: manner.dryRun })
    : [];
  const tipOf = (branch: RemoteBranch): string | undefined =>
    fetched.find(({ remoteBranch }) => trackingRef(remoteBranch) === trackingRef(branch))?.tip;
  return {
    ...combined,
    result,
    // All of it was on the remote already, or was chosen against.
    committed: tips.includes(result!) ? [] : combined.committed,
    // Whoever undoes a sync with a choice in it may want to choose again, so the next one must see the clash anew.
    own: answers.size > 0 ? undefined : combined.own,
    checkout,
    upstream,
    tip: tipOf(upstream),
    leaving: { work, destination, tip: tipOf(destination), hooks },
    notices: [...work.notices, ...combined.notices, ...warnings],
  };
}
