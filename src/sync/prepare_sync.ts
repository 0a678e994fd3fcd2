/** The pipeline's first half for a sync: what leaves, fetch, combine, check. It changes no file and no branch. */
import type { Checkout } from "../git/checkout.ts";
import { CommitHooks } from "../git/commit_hooks.ts";
import { type Deadline, MissingBranch } from "../git/network.ts";
import { makeCommit } from "../git/commits.ts";
import { type ScratchCheckout, withScratch } from "../git/scratch.ts";
import { lastSeenTip, nameOf, pushDestination, type RemoteBranch, trackingRef } from "../git/upstream.ts";
import { readOnlyDraft } from "../manage/drafts.ts";
import { wantedIn } from "../manage/read_repos.ts";
import type { Choice } from "../plan/plan.ts";
import { permissionsFile } from "../source/permissions.ts";
import { Failure, ignoreFailure } from "../system/errors.ts";
import { inspect } from "../system/real_disk.ts";
import type { Path } from "../system/path.ts";
import { listed } from "../system/words.ts";
import { checkOutgoing } from "./check_outgoing.ts";
import type { Clash, Resolution, Side } from "./clash.ts";
import { combine } from "./combine.ts";
import { Merger } from "./merger.ts";
import { withMovedModes } from "./moved_modes.ts";
import { lockWithNewPins } from "./new_pins.ts";
import { gatherOwnWork, type HomeEdits, type OwnWork } from "./own_work.ts";
import { both, type Preparation, type Prepared, upstreamOf, withSettledRepo } from "./prepare.ts";
import { fetchBranch, type Fetched } from "./remote.ts";

export interface SendOptions {
  readonly message?: string;
  readonly allowSecrets?: boolean;
  /** Settles every clash, with no question. */
  readonly prefer?: Side;
  readonly squash?: boolean;
  /** Takes the edits in the home along, unasked. */
  readonly changed?: boolean;
  readonly dropped?: "keep" | "drop";
  /** Absent when there is nobody to ask. */
  readonly ask?: (clashes: readonly Clash[]) => Promise<readonly Resolution[]>;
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

function answerer(
  { prefer, ask }: SendOptions,
  upstream: RemoteBranch,
  clashingInHome: readonly Path[] = [],
): NonNullable<SendOptions["ask"]> {
  if (prefer) return (clashes) => Promise.resolve(clashes.map(() => prefer));
  return ask ?? ((clashes) => {
    const named = clashes.map(({ relative, reason, marked }) =>
      marked ? relative : `${relative} (${reason})`
    );
    const keeps = clashes.every(({ marked }) => marked)
      ? "your side of what clashes, and the rest of both"
      : "your side of what clashes";
    const others = clashingInHome.length === 0
      ? ""
      : `; either also decides between your edit in the home and the repo's lines, in: ${
        clashingInHome.join(", ")
      }`;
    throw new Failure(
      `cannot combine your work with ${nameOf(upstream)}: both changed ${listed(named)}; nothing was changed`,
      `at a terminal, dotfiler sync asks about each; to keep ${keeps}, run: dotfiler sync --prefer mine; ` +
        `to take the other side, run: dotfiler sync --prefer theirs${others}`,
    );
  });
}

/** An undo puts the edits back in the home, so the repo's files then lack them, and that is no change to send. */
async function ownWorkOnDisk(
  checkout: ScratchCheckout,
  { fromHome }: OwnWork,
  own: string | undefined,
): Promise<string | undefined> {
  if (!fromHome || !own) return own;
  const from = { message: "Without the edits from the home" };
  return (await makeCommit(checkout, { tree: fromHome.treeOnDisk, parents: [own], from, sign: false })).id;
}

/** What the user has said, kept in case the pipeline starts over. */
export interface Said {
  readonly clashes: Map<string, Resolution>;
  readonly edits: Map<string, Choice>;
}

/** With nobody to offer them to, they go along only if that was asked for. */
async function editsToTakeAlong(
  preparation: Preparation,
  options: SendOptions,
  said: Said,
): Promise<HomeEdits | undefined> {
  const { context, runOptions } = preparation;
  const unasked = options.changed || context.config.sync.changed;
  const canOffer = runOptions.ask && !runOptions.dryRun && runOptions.assume === undefined;
  if (!unasked && (!canOffer || context.config.sync.changed === false)) return undefined;
  // Half of a killed run would look like an edit.
  await withSettledRepo(preparation, context.repo, () => {});
  const { gatherHomeEdits } = await import("./home_edits.ts");
  // A repo that cannot be read is reported by a later stage, unless this sync brings what mends it.
  return await gatherHomeEdits(context, runOptions, {
    offer: !unasked,
    prefer: options.prefer,
    given: said.edits,
  }).catch(
    async (error) => {
      if (await wantedIn(context, readOnlyDraft(context)).catch(ignoreFailure)) throw error;
      return undefined;
    },
  );
}

export async function prepareSync(
  preparation: Preparation,
  options: SendOptions,
  said: Said,
): Promise<Prepared> {
  const { context, runOptions, scratch, deadline } = preparation;
  const answers = said.clashes;
  const homeEdits = await editsToTakeAlong(preparation, options, said);
  const sources = new Map([...homeEdits?.sources ?? [], ...await lockWithNewPins(context)]);
  const started = await withSettledRepo(preparation, context.repo, async (opened) => {
    const checkout = withScratch(opened, scratch, runOptions);
    const upstream = await upstreamOf(checkout, { guess: true });
    const destination = pushDestination(checkout, upstream);
    const remoteBranches = trackingRef(destination) === trackingRef(upstream)
      ? [upstream]
      : [upstream, destination];
    const tips = (await Promise.all(remoteBranches.map(lastSeenTip))).filter((tip) => tip !== undefined);
    const hooks = runOptions.dryRun ? undefined : await CommitHooks.of(checkout);
    // The network is waited for outside the lock.
    const fetching = fetchAll(checkout, remoteBranches, deadline);
    const gathering = gatherOwnWork(context, checkout, {
      tips,
      hooks,
      message: options.message,
      sources: sources.size > 0 ? sources : undefined,
    });
    preparation.whileFetching();
    const outcome = both(gathering, fetching);
    outcome.catch(() => {});
    await Promise.allSettled([gathering]);
    return { checkout, upstream, destination, hooks, outcome };
  });
  const { checkout, upstream, destination, hooks } = started;
  const [work, fetched] = await started.outcome;

  const sign = !runOptions.dryRun && checkout.config.isOn("commit.gpgsign");
  const merger = new Merger(checkout, {
    identity: context.machinePaths.identity,
    sign,
    deadline,
    answers,
    ask: answerer(options, upstream, homeEdits?.clashing),
  });
  const combined = await combine(checkout, {
    ...options,
    store: context.store,
    work,
    fetched,
    merger,
    sign,
    dryRun: runOptions.dryRun,
  });
  const tips = fetched.map(({ tip }) => tip);
  let { result } = combined;
  if (result && !tips.includes(result) && inspect(permissionsFile(checkout.path)).kind === "file") {
    const origins = new Set([...tips, checkout.head, combined.own].filter((commit) => commit !== undefined));
    result = await withMovedModes(checkout, result, [...origins], sign);
  }

  const warnings = result
    ? await checkOutgoing(context, checkout, {
      ...options,
      result,
      own: combined.own,
      tips,
      deadline,
      dryRun: runOptions.dryRun,
    })
    : [];
  const tipOf = (branch: RemoteBranch): string | undefined =>
    fetched.find(({ remoteBranch }) => trackingRef(remoteBranch) === trackingRef(branch))?.tip;
  return {
    ...combined,
    result,
    // All of it was on the remote already, or was chosen against.
    committed: tips.includes(result!) ? [] : combined.committed,
    // Whoever undoes a sync with a choice in it may want to choose again, so the next one must see the clash anew.
    own: answers.size > 0 ? undefined : await ownWorkOnDisk(checkout, work, combined.own),
    checkout,
    upstream,
    tip: tipOf(upstream),
    leaving: { work, homeEdits, destination, tip: tipOf(destination), hooks },
    notices: [...work.notices, ...combined.notices, ...warnings],
  };
}
