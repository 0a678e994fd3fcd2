/**
 * The one way in which commits come in and go out:
 *
 *     what leaves -> fetch -> combine -> check the result -> one plan -> one transaction -> push
 *
 * `update` is this with nothing leaving. A dry run is this with its new objects kept aside, and stops at the plan.
 */
import { appendToRun } from "../apply/history.ts";
import type { Sent } from "../apply/journal.ts";
import { addNotes, readNotes } from "../apply/notes.ts";
import { transact } from "../apply/transaction.ts";
import type { Deadline } from "../git/network.ts";
import { pushCommit, RemoteMovedOn } from "../git/push.ts";
import { commitOfRef } from "../git/refs.ts";
import { keepObjects } from "../git/scratch.ts";
import { countCommits, followIfUnset, nameOf } from "../git/upstream.ts";
import { forgetAllowed } from "../manage/allowed_secrets.ts";
import { change, exclusively, type Intent, type Manner, type Outcome } from "../manage/change.ts";
import type { Context } from "../manage/context.ts";
import type { Move } from "../plan/checkout.ts";
import type { Heading, Plan, Question } from "../plan/plan.ts";
import type { Notice } from "../source/entry.ts";
import { scratchFolder } from "../system/durable.ts";
import { Failure } from "../system/errors.ts";
import { child, type Path } from "../system/path.ts";
import { plural } from "../system/words.ts";
import { movedWithoutUs, whatIsStillBehind } from "./afterwards.ts";
import type { Resolution } from "./clash.ts";
import { aimedAt, aimHint, type SyncFlags } from "./hints.ts";
import { leftOutNotices } from "./left_out.ts";
import { Overtaken } from "./local_edits.ts";
import { moveNote, Mover } from "./move.ts";
import { planMoves } from "./plan_home.ts";
import {
  type Preparation,
  type Prepared,
  prepareSync,
  prepareUpdate,
  type SendOptions,
  upstreamOf,
  withSettledRepo,
} from "./prepare.ts";
import { noteAddress } from "./remote.ts";
import { noteFetched } from "./stamp.ts";

export interface PipelineRequest {
  /** Asked anew for each use of the network. */
  readonly deadline: () => Deadline;
  /** More for the same plan, once the home has been brought along. */
  readonly alsoPlan: Intent;
}

export interface UpdateRequest extends PipelineRequest {
  /** The commits that a check has just fetched, by repo. Only those repos are then updated. */
  readonly fetched?: ReadonlyMap<Path, string>;
  /** Told of each repo that has something to take, before anything is planned. */
  readonly onIncoming?: (repo: Path, tip: string) => Promise<void>;
}

export interface SyncRequest extends PipelineRequest, SendOptions {
  /** Told of a run whose push came too late. The pipeline then goes round again. */
  readonly onOvertaken: (outcome: Outcome) => void;
}

/** How often the pipeline runs when another process, or another machine, keeps getting in between. */
const MOST_ROUNDS = 3;

/** The branch's line in the plan. It names no new commit, so that a dry run prints the same. */
function noteFor({ checkout: { head }, result, taken, committed }: Prepared): string | undefined {
  if (taken) return moveNote(head, taken);
  return result === head || committed.length > 0 ? undefined : "its unpushed commits are made anew";
}

function sentBy({ checkout, own, result, leaving }: Prepared): Sent | undefined {
  return leaving && result && result !== leaving.tip
    ? { repo: checkout.path, from: checkout.head, own, result }
    : undefined;
}

/** Paths that were left out, and that no earlier sync has named. */
function newlyLeftOut(
  { store }: Context,
  { checkout, leaving }: Prepared,
): { files: Path[]; notices: Notice[] } {
  const named = leaving?.work.leftOut.size ? readNotes(store, "left out") : undefined;
  const fresh = new Map(
    [...leaving?.work.leftOut ?? []].filter(([path]) => !named!.has(child(checkout.path, path))),
  );
  return {
    files: [...fresh.keys()].map((path) => child(checkout.path, path)),
    notices: leftOutNotices(checkout.path, fresh),
  };
}

function planFor(preparation: Preparation, repos: readonly Prepared[], alsoPlan: Intent): Intent {
  const { context, manner: { dryRun } } = preparation;
  return async (draft) => {
    const [movers, moves]: [Mover[], Move[]] = [[], []];
    for (const prepared of repos) {
      const { checkout, result, committed, leaving } = prepared;
      if (await commitOfRef(checkout.path, "HEAD") !== checkout.head) throw new Overtaken(checkout.path);
      for (const path of committed) draft.act({ verb: "commit", path: child(checkout.path, path) });
      const mover = new Mover(checkout, { ...preparation, dryRun });
      const indexIsOff = leaving?.work.tree !== undefined || !!leaving?.work.leftOut.size;
      if (result && (result !== checkout.head || indexIsOff)) {
        const from = leaving && (leaving.work.tree ?? checkout.head);
        const request = { ref: `refs/heads/${checkout.branch}`, to: result, note: noteFor(prepared), from };
        const move = await aimedAt(context, checkout.path, () => mover.move(request));
        if (result !== checkout.head || move.git!.index.length > 0) moves.push(move);
      }
      movers.push(mover);
      for (
        const notice of [...prepared.notices, ...newlyLeftOut(context, prepared).notices, ...mover.notices]
      ) draft.notice({ ...notice, hint: notice.hint && aimHint(context, checkout.path, notice.hint) });
    }
    await planMoves(context, draft, moves, { wholeHome: repos.some(({ leaving }) => leaving) });
    await alsoPlan(draft);
    return {
      sent: repos.map(sentBy).find(Boolean),
      async prepare() {
        for (const { checkout } of repos) keepObjects(checkout);
        for (const mover of movers) await mover.applySettings();
      },
    };
  };
}

/** The commits are in by now, so running the same command again with `-y` would not come back to these. */
function withLastingHints(plan: Plan): Plan {
  const hintFor = ({ choices }: Question): string =>
    "see them with dotfiler diff; dotfiler setup -u asks about each, and with -y backs yours up and uses the repo's" +
    (choices.includes("take") ? "; dotfiler ingest -y PATH takes yours into the repo instead" : "");
  const open = plan.open.map((question) =>
    question.kind === "conflict" ? { ...question, hint: question.hint ?? hintFor(question) } : question
  );
  return { ...plan, open };
}

/** One plan and one transaction for all the repos. */
async function apply(
  preparation: Preparation,
  repos: readonly Prepared[],
  { alsoPlan }: PipelineRequest,
): Promise<Outcome> {
  const { context, manner } = preparation;
  const changedBefore = repos.some(({ checkout, leaving }) => !leaving && movedWithoutUs(context, checkout));
  const outcome = await change(context, planFor(preparation, repos, alsoPlan), manner);
  const plan = withLastingHints(outcome.plan);
  if (manner.dryRun) return { ...outcome, plan };

  addNotes(context.store, "left out", repos.flatMap((prepared) => newlyLeftOut(context, prepared).files));
  for (const { checkout, upstream, result, tip, leaving } of repos) {
    if (leaving || result === tip) noteAddress(context.store, checkout, upstream);
  }
  const behind = await whatIsStillBehind(context, {
    filesCameIn: plan.actions.some(({ verb }) => verb === "pull"),
    branchMoved: repos.some(({ checkout, result }) => result !== checkout.head),
    changedBefore,
    syncedOneRepo: repos.some(({ leaving }) => leaving),
  });
  return { ...outcome, plan: { ...plan, notices: [...plan.notices, ...behind] } };
}

/** A push is part of the run before it, or a run of its own if no file and no branch had to change. */
async function recordPush(
  { context, manner }: Preparation,
  prepared: Prepared,
  push: Heading,
  run: number | undefined,
): Promise<number | undefined> {
  return await exclusively(context, manner.warn, async () => {
    if (run !== undefined) {
      appendToRun(context.store, run, [push]);
      return run;
    }
    const actions = [{ ...push, steps: [], records: [] }];
    return await transact(context.store, {
      actions,
      record: new Map(),
      command: manner.command,
      sent: sentBy(prepared),
    });
  });
}

async function pushLine({ checkout, result, leaving }: Prepared): Promise<Heading | undefined> {
  const { tip, destination } = leaving!;
  if (result === undefined || result === tip) return undefined;
  const count = await countCommits(checkout, tip ? `${tip}..${result}` : result);
  return { verb: "push", path: checkout.path, note: `${plural(count, "commit")} to ${nameOf(destination)}` };
}

/** Runs `round` with a scratch folder of its own, and again if the repo changed under it. */
async function inRounds(
  context: Context,
  manner: Manner,
  { deadline }: PipelineRequest,
  round: (preparation: Preparation, isLast: boolean) => Promise<Outcome | "again">,
): Promise<Outcome> {
  for (let count = 1;; count++) {
    using scratch = scratchFolder();
    try {
      const outcome = await round(
        { context, manner, deadline, scratch: scratch.path },
        count === MOST_ROUNDS,
      );
      if (outcome !== "again") return outcome;
    } catch (error) {
      if (!(error instanceof Overtaken) || count === MOST_ROUNDS) throw error;
    }
  }
}

/** Takes every repo's new commits, and applies what they change. Among layers, one that follows no remote is passed over. */
export function update(context: Context, request: UpdateRequest, manner: Manner): Promise<Outcome> {
  const paths = context.ground.repos.filter((repo) => request.fetched?.has(repo) ?? true);
  return inRounds(context, manner, request, async (preparation) => {
    const repos: Prepared[] = [];
    for (const path of paths) {
      await aimedAt(context, path, async () => {
        const found = await withSettledRepo(
          preparation,
          path,
          async (checkout) => ({ checkout, upstream: await upstreamOf(checkout) }),
        )
          .catch((error: unknown) => {
            if (paths.length === 1 || !(error instanceof Failure)) throw error;
            manner.warn(error);
          });
        if (found) {
          repos.push(
            await prepareUpdate(preparation, found.checkout, found.upstream, request.fetched?.get(path)),
          );
        }
      });
    }
    for (const { checkout, taken } of repos) if (taken) await request.onIncoming?.(checkout.path, taken);
    const outcome = await apply(preparation, repos, request);
    // A check that has just fetched writes the stamp itself.
    if (!manner.dryRun && !request.fetched) {
      noteFetched(context.places, new Map(repos.map(({ checkout, tip }) => [checkout.path, tip!])));
    }
    return outcome;
  });
}

function flagsOf({ prefer, squash, dropped, allowSecrets, message }: SendOptions): SyncFlags {
  const flags = {
    "--prefer": prefer,
    "--squash": squash,
    "--dropped": dropped,
    "--allow-secrets": allowSecrets,
    "--message": message,
  };
  return Object.entries(flags).filter(([, value]) => value).map(([flag, value]) =>
    typeof value === "string" ? [flag, value] : [flag]
  );
}

/** Commits this machine's work, combines it with the remote's, makes the home match, and pushes. */
export function sync(context: Context, request: SyncRequest, manner: Manner): Promise<Outcome> {
  const answers = new Map<string, Resolution>();
  return inRounds(context, manner, request, async (preparation, isLast) => {
    const prepared = await aimedAt(
      context,
      context.repo,
      () => prepareSync(preparation, request, answers),
      flagsOf(request),
    );
    const { checkout, upstream, result, committed } = prepared;
    const { destination, hooks } = prepared.leaving!;
    const push = await pushLine(prepared);
    const outcome = await apply(preparation, [prepared], request);
    if (manner.dryRun || result === undefined) return { ...outcome, push };

    if (committed.length > 0) await hooks!.after();
    try {
      if (push) await pushCommit(checkout, destination, result, request.deadline());
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      if (error instanceof RemoteMovedOn && !isLast) {
        request.onOvertaken(outcome);
        return "again";
      }
      if (outcome.failure) manner.warn(outcome.failure);
      const failure = {
        message: `${error.message}; your work is committed here, and the next sync sends it`,
        hint: error.hint,
      };
      return { ...outcome, failure };
    }
    forgetAllowed(context.store, [checkout.path]);
    await followIfUnset(checkout, prepared.tip === undefined ? destination : upstream);
    const isPushedUpstream = nameOf(destination) === nameOf(upstream);
    noteFetched(
      context.places,
      new Map([[checkout.path, isPushedUpstream ? result : prepared.tip ?? result]]),
    );
    return push
      ? { ...outcome, push, run: await recordPush(preparation, prepared, push, outcome.run) }
      : outcome;
  });
}
