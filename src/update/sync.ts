/** `sync`: commits everything, puts it on top of the remote's work, and pushes. */
import { change, exclusively, type Manner, type Outcome } from "../manage/change.ts";
import type { Context } from "../manage/context.ts";
import { scratchFolder } from "../system/durable.ts";
import { Failure } from "../system/errors.ts";
import { commitAt, git, gitCause, splitZ, tryGit } from "../system/git.ts";
import { child, type Path } from "../system/path.ts";
import { listed, plural } from "../system/words.ts";
import { planMoves } from "./apply_changes.ts";
import { noteFetched } from "./check.ts";
import { commit, push, refuseSecrets, stagedPaths, unstagedPaths, usualMessage } from "./commit.ts";
import { type Deadline, fetchTip, overNetwork, Unreachable } from "./fetch.ts";
import { prepareMove, refuseUnfinishedMerge } from "./move.ts";
import { inScratchWorktree } from "./scratch_worktree.ts";
import { findUpstream, gapTo, sharedBase, type Upstream } from "./upstream.ts";

export interface SyncRequest {
  readonly message?: string;
  readonly allowSecrets?: boolean;
  /** Asked anew for each use of the network. */
  readonly deadline: () => Deadline;
  readonly onGit: (verb: "commit" | "push", path: Path, note?: string) => void;
  readonly onOutcome: (outcome: Outcome) => void;
}

/** The commit that a real run would make, left on no branch. */
async function previewCommit(repo: Path, head: string | undefined, message: string): Promise<string> {
  using scratch = scratchFolder();
  const env = { GIT_INDEX_FILE: child(scratch.path, "index") };
  await git(repo, ["read-tree", (await git(repo, ["write-tree"])).trim()], { env });
  await git(repo, ["add", "--all"], { env });
  const tree = (await git(repo, ["write-tree"], { env })).trim();
  return (await git(repo, ["commit-tree", "--no-gpg-sign", "-m", message, ...head ? ["-p", head] : [], tree]))
    .trim();
}

async function commitEverything(
  repo: Path,
  request: SyncRequest,
  dryRun: boolean,
): Promise<string | undefined> {
  const unstaged = await unstagedPaths(repo);
  if (!request.allowSecrets) await refuseSecrets(repo, unstaged);
  const paths = [...new Set([...await stagedPaths(repo), ...unstaged])].sort();
  let head = await commitAt(repo, "HEAD");
  if (paths.length === 0) return head;
  const message = request.message ?? usualMessage(paths);
  if (dryRun) head = await previewCommit(repo, head, message);
  else {
    await git(repo, ["add", "--all"]);
    if ((await stagedPaths(repo)).length > 0) {
      await commit(repo, message, { terminal: request.deadline() === undefined });
    }
    head = await commitAt(repo, "HEAD");
  }
  for (const path of paths) request.onGit("commit", child(repo, path));
  return head;
}

/** Undefined if the remote does not have the branch yet. */
async function fetchIfPresent(upstream: Upstream, request: SyncRequest): Promise<string | undefined> {
  try {
    return await fetchTip(upstream, request.deadline() ?? Date.now() + 30_000);
  } catch (error) {
    if (error instanceof Unreachable && /couldn't find remote ref/.test(error.message)) return undefined;
    if (request.deadline() !== undefined) throw error;
  }
  // It may have wanted a password, which only the terminal can give.
  await overNetwork(
    upstream.repo,
    ["fetch", "--quiet", "--no-recurse-submodules", "--", upstream.remote],
    undefined,
  );
  return commitAt(upstream.repo, `refs/remotes/${upstream.remote}/${upstream.branch}`);
}

async function rebased(upstream: Upstream, head: string, tip: string): Promise<string> {
  const { repo, remote, branch } = upstream;
  // From what the two once shared, so that commits which the remote has dropped are not pushed back to it.
  const base = await sharedBase(upstream, head) ?? tip;
  return inScratchWorktree(repo, head, async (tree) => {
    const settings = [
      "core.hooksPath=/dev/null",
      "rebase.updateRefs=false",
      "rerere.enabled=false",
      "submodule.recurse=false",
    ];
    const result = await tryGit(tree, [
      ...settings.flatMap((setting) => ["-c", setting]),
      "rebase",
      "--onto",
      tip,
      base,
    ]);
    if (result.ok) return;
    const clashes = splitZ(await git(tree, ["diff", "--name-only", "--diff-filter=U", "-z"]));
    const cause = clashes.length > 0 ? `both changed ${listed(clashes)}` : gitCause(result.stderr);
    throw new Failure(
      `cannot combine your commits with ${remote}/${branch}: ${cause}; your files are untouched`,
      "when you have time to settle it, run dotfiler git pull --rebase, then dotfiler setup -u and dotfiler push",
    );
  });
}

export async function sync(
  context: Context,
  repo: Path,
  request: SyncRequest,
  manner: Manner,
): Promise<void> {
  const dryRun = manner.dryRun ?? false;
  const upstream = await findUpstream(repo, { guess: true });
  await refuseUnfinishedMerge(repo);
  const commitAll = (): Promise<string | undefined> => commitEverything(repo, request, dryRun);
  const committed = await (dryRun ? commitAll() : exclusively(context, manner.warn, commitAll));
  const tip = await fetchIfPresent(upstream, request);

  let head = committed;
  const gap = tip && await gapTo(repo, tip, committed);
  if (tip && gap && gap.behind > 0) {
    const to = head = gap.ahead === 0 ? tip : await rebased(upstream, committed!, tip);
    using scratch = scratchFolder();
    request.onOutcome(
      await change(context, async (draft) => {
        if (!dryRun && await commitAt(repo, "HEAD") !== committed) {
          throw new Failure(`${repo} got another commit meanwhile`, "run dotfiler sync again");
        }
        const options = {
          scratch: scratch.path,
          deadline: request.deadline(),
          from: dryRun ? committed : undefined,
        };
        await planMoves(context, draft, [await prepareMove(repo, upstream.ref, to, options)]);
      }, manner),
    );
  }

  if (head && head !== tip) {
    const count = Number(await git(repo, ["rev-list", "--count", tip ? `${tip}..${head}` : head, "--"]));
    if (!dryRun) await push(upstream, request.deadline());
    request.onGit("push", repo, `${plural(count, "commit")} to ${upstream.remote}/${upstream.branch}`);
  } else if (head && !dryRun) {
    await git(repo, ["branch", "--quiet", `--set-upstream-to=${upstream.remote}/${upstream.branch}`]);
  }
  if (head && !dryRun) noteFetched(context, new Map([[repo, head]]));
}
