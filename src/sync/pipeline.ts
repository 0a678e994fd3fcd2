/**
 * The one way in which commits come in and go out:
 *
 *     what leaves -> fetch -> combine -> check the result -> one plan -> one transaction -> push
 *
 * `update` is this with nothing leaving. A dry run is this with its new objects kept aside, and stops at the plan.
 */
import type { Deadline } from "../git/network.ts";
import { RemoteMovedOn } from "../git/push.ts";
import type { Outcome, RunOptions } from "../manage/change.ts";
import type { Context } from "../manage/context.ts";
import { Failure } from "../system/errors.ts";
import type { Path } from "../system/path.ts";
import { scratchFolder } from "../system/scratch_folder.ts";
import { aimedAt, type SyncFlags } from "./hints.ts";
import { both, Overtaken, type Preparation, type Prepared, upstreamOf, withSettledRepo } from "./prepare.ts";
import type { Said, SendOptions } from "./prepare_sync.ts";
import { prepareUpdate } from "./prepare_update.ts";
import { describePush, pushResult } from "./push_result.ts";
import { noteFetched } from "./stamp.ts";

export interface PipelineRequest {
  /** Asked anew for each use of the network. */
  readonly deadline: () => Deadline;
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

/** Loaded while git is fetching, when it costs no time. */
const secondHalf = () => import("./apply_result.ts");

/** Runs `round` with a scratch folder of its own, and again if the repo changed under it. */
async function inRounds(
  context: Context,
  runOptions: RunOptions,
  { deadline }: PipelineRequest,
  round: (preparation: Preparation, isLast: boolean) => Promise<Outcome | "again">,
): Promise<Outcome> {
  for (let count = 1;; count++) {
    using scratch = scratchFolder();
    try {
      const outcome = await round(
        { context, runOptions, deadline, scratch: scratch.path, whileFetching: () => void secondHalf() },
        count === MOST_ROUNDS,
      );
      if (outcome !== "again") return outcome;
    } catch (error) {
      if (!(error instanceof Overtaken) || count === MOST_ROUNDS) throw error;
    }
  }
}

/** Takes every repo's new commits, and applies what they change. Among layers, one that follows no remote is passed over. */
export function update(context: Context, request: UpdateRequest, runOptions: RunOptions): Promise<Outcome> {
  const paths = context.repos.filter((repo) => request.fetched?.has(repo) ?? true);
  return inRounds(context, runOptions, request, async (preparation) => {
    const repos: Prepared[] = [];
    for (const path of paths) {
      const opening = aimedAt(
        context,
        path,
        () =>
          withSettledRepo(
            preparation,
            path,
            async (checkout) => ({ checkout, upstream: await upstreamOf(checkout) }),
          ),
      );
      const opened = await opening.catch((error: unknown) => {
        if (paths.length === 1 || !(error instanceof Failure)) throw error;
        runOptions.warn(error);
      });
      if (!opened) continue;
      const knownTip = request.fetched?.get(path);
      repos.push(
        await aimedAt(
          context,
          path,
          () => prepareUpdate(preparation, opened.checkout, opened.upstream, knownTip),
        ),
      );
    }
    for (const { checkout, taken } of repos) if (taken) await request.onIncoming?.(checkout.path, taken);
    const outcome = await (await secondHalf()).applyResult(preparation, repos);
    // A check that has just fetched writes the stamp itself.
    if (!runOptions.dryRun && !request.fetched) {
      noteFetched(context.machinePaths, new Map(repos.map(({ checkout, tip }) => [checkout.path, tip!])));
    }
    return outcome;
  });
}

function flagsOf({ prefer, squash, changed, dropped, allowSecrets, message }: SendOptions): SyncFlags {
  const flags = {
    "--prefer": prefer,
    "--squash": squash,
    "--changed": changed,
    "--dropped": dropped,
    "--allow-secrets": allowSecrets,
    "--message": message,
  };
  return Object.entries(flags).filter(([, value]) => value).map(([flag, value]) =>
    typeof value === "string" ? [flag, value] : [flag]
  );
}

/** Commits this machine's work, combines it with the remote's, makes the home match, and pushes. */
export async function sync(context: Context, request: SyncRequest, runOptions: RunOptions): Promise<Outcome> {
  const { prepareSync } = await import("./prepare_sync.ts");
  const said: Said = { clashes: new Map(), edits: new Map() };
  return await inRounds(context, runOptions, request, async (preparation, isLast) => {
    const prepare = (): Promise<Prepared> => prepareSync(preparation, request, said);
    const prepared = await aimedAt(context, context.repo, prepare, flagsOf(request));
    const [push, outcome] = await both(
      describePush(prepared),
      (await secondHalf()).applyResult(preparation, [prepared]),
    );
    if (runOptions.dryRun || prepared.result === undefined) return { ...outcome, push };

    if (prepared.committed.length > 0) await prepared.leaving!.hooks!.after();
    try {
      return { ...outcome, push, run: await pushResult(preparation, prepared, push, outcome.run) };
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      if (error instanceof RemoteMovedOn && !isLast) {
        request.onOvertaken(outcome);
        return "again";
      }
      if (outcome.failure) runOptions.warn(outcome.failure);
      const message = `${error.message}; your work is committed here, and the next sync sends it`;
      return { ...outcome, failure: { message, hint: error.hint } };
    }
  });
}
