/** `update`: fast-forwards the repos and brings the home along, as one run. It never merges, stashes or rebases. */
import { change, type Intent, type Manner, type Outcome } from "../manage/change.ts";
import { type Context, requireRepo } from "../manage/context.ts";
import { wantedIn } from "../manage/wanted.ts";
import type { Move } from "../plan/checkout.ts";
import { scratchFolder } from "../system/durable.ts";
import { Failure } from "../system/errors.ts";
import { askGit, commitAt } from "../system/git.ts";
import { child, type Path } from "../system/path.ts";
import { RealDisk } from "../system/real_disk.ts";
import { plural } from "../system/words.ts";
import { planChanged, planMoves } from "./apply_changes.ts";
import { type Deadline, fetchTip } from "./fetch.ts";
import { prepareMove } from "./move.ts";
import { treeDiff } from "./tree_diff.ts";
import { findUpstream, gapTo, requireCheckout, type Upstream, wasRewritten } from "./upstream.ts";

/** A fetched commit to move to. */
export interface Target {
  readonly upstream: Upstream;
  readonly tip: string;
}

/** Fetches for every repo. Among layers, one that follows no remote is passed over; alone, it is an error. */
export async function fetchTargets(
  { ground: { repos } }: Context,
  deadline: () => Deadline,
  warn: Manner["warn"],
): Promise<Target[]> {
  const targets: Target[] = [];
  for (const repo of repos) {
    requireRepo(new RealDisk(), repo);
    const upstream = await findUpstream(repo).catch((error: unknown) => {
      if (repos.length === 1 || !(error instanceof Failure)) throw error;
      warn(error);
    });
    if (upstream) targets.push({ upstream, tip: await fetchTip(upstream, deadline()) });
  }
  return targets;
}

/** Whether there is anything to take. Throws if it could not be taken without a merge. */
export async function canFastForward({ upstream, tip }: Target): Promise<boolean> {
  const { ahead, behind } = await gapTo(upstream.repo, tip);
  if (behind === 0 || ahead === 0) return behind > 0;
  const theirs = `${upstream.remote}/${upstream.branch}`;
  if (await wasRewritten(upstream)) {
    throw new Failure(
      `the history of ${theirs} was rewritten (force-pushed), so ${upstream.repo} has diverged from it; nothing was changed`,
      `to follow it: dotfiler git reset --keep ${theirs}, then dotfiler setup -u; dotfiler sync also keeps your unpushed commits`,
    );
  }
  throw new Failure(
    `${upstream.repo} and ${theirs} have diverged: ${
      plural(ahead, "commit")
    } here, ${behind} there; nothing was changed`,
    "dotfiler sync puts yours on top and pushes them",
  );
}

export async function fastForward(
  context: Context,
  targets: readonly Target[],
  manner: Manner,
  deadline: Deadline,
): Promise<Outcome> {
  using scratch = scratchFolder();
  // Git is asked inside the intent, which runs under the lock and after a killed run has been rolled back.
  return await change(context, async (draft) => {
    const moves: Move[] = [];
    for (const target of targets) {
      const { upstream: { repo, ref }, tip } = target;
      if (await canFastForward(target)) {
        moves.push(await prepareMove(repo, ref, tip, { scratch: scratch.path, deadline }));
      }
    }
    await planMoves(context, draft, moves);
  }, manner);
}

async function resolve(repo: Path, revision: string): Promise<string> {
  const commit = await commitAt(repo, revision || "HEAD");
  if (commit) return commit;
  throw new Failure(`${repo} has no commit "${revision}"`, "dotfiler git log --oneline lists them");
}

/** `update -c` and `-r`: applies the entries that a commit or a range touched, as the repo has them now. */
export function replay(context: Context, what: { commit: string } | { range: string }): Intent {
  const { repo } = context;
  return async (draft) => {
    requireCheckout(repo);
    let from: string | undefined;
    let to: string;
    if ("commit" in what) from = await commitAt(repo, `${to = await resolve(repo, what.commit)}^`);
    else {
      const [, start = what.range, dots, end = ""] = /^(.*?)(\.{2,3})(.*)$/.exec(what.range) ?? [];
      [from, to] = [await resolve(repo, start), await resolve(repo, end)];
      if (dots === "...") from = await askGit(repo, ["merge-base", from, to]);
    }
    const files = (await treeDiff(repo, from, to)).map(({ relative }) => child(repo, relative));
    await planChanged(context, draft, await wantedIn(context, draft), files);
  };
}
