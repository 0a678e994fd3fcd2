/** `update-self`: how dotfiler is installed decides how it is updated. */
import { type Checkout, openCheckout, requireBranch } from "../git/checkout.ts";
import { type Deadline, fetchTip, overNetwork } from "../git/network.ts";
import { askGit, commitAt, gitCause, tryGit } from "../git/run.ts";
import { withScratch } from "../git/scratch.ts";
import { inScratchWorktree } from "../git/scratch_worktree.ts";
import { refuseUnfinished } from "../git/status.ts";
import { findUpstream, type RemoteBranch } from "../git/upstream.ts";
import { change, type Outcome, type RunOptions } from "../manage/change.ts";
import type { Context } from "../manage/context.ts";
import { planMove } from "../plan/checkout.ts";
import { Failure } from "../system/errors.ts";
import type { Path } from "../system/path.ts";
import { scratchFolder } from "../system/scratch_folder.ts";
import { Mover } from "./move.ts";
import { moveNote } from "./move_files.ts";
import { fastForward } from "./prepare_update.ts";
import { findGitInstall, subtreeRemote } from "./self_origin.ts";

/** A checkout to move, and the repo that records it as a submodule. */
interface SelfMove {
  readonly checkout: Path;
  readonly ref: string;
  readonly to: string | undefined;
  readonly outer?: Path;
}

/** A submodule is usually on no branch, so it follows the remote's own default. */
async function upstreamOf(checkout: Checkout, deadline: Deadline): Promise<RemoteBranch> {
  if (checkout.branch !== undefined) return findUpstream(checkout, { guess: true });
  const usual = (): Promise<string | undefined> =>
    askGit(checkout, ["symbolic-ref", "--quiet", "refs/remotes/origin/HEAD"]);
  if (!await usual()) await overNetwork(checkout.path, ["remote", "set-head", "origin", "--auto"], deadline);
  return {
    repo: checkout.path,
    remote: "origin",
    branch: (await usual())!.replace("refs/remotes/origin/", ""),
  };
}

async function asCheckout(checkout: Path, deadline: Deadline): Promise<SelfMove> {
  const opened = await openCheckout(checkout);
  const remoteBranch = await upstreamOf(opened, deadline);
  const { taken } = await fastForward(opened, { remoteBranch, tip: await fetchTip(remoteBranch, deadline) });
  const outer = await askGit(checkout, ["rev-parse", "--show-superproject-working-tree"], {
    env: { GIT_CEILING_DIRECTORIES: "" },
  });
  return {
    checkout,
    ref: opened.branch === undefined ? "HEAD" : `refs/heads/${opened.branch}`,
    to: taken,
    outer: outer as Path || undefined,
  };
}

async function asSubtree(
  context: Context,
  repo: Path,
  prefix: string,
  deadline: Deadline,
): Promise<SelfMove> {
  const upstream = await subtreeRemote(context, repo);
  if (upstream === undefined) {
    throw new Failure(
      `dotfiler is a subtree of ${repo}, and its remote is not known`,
      'add a git remote named dotfiler, or set subtree_remote = "REMOTE BRANCH" under [update] in the config',
    );
  }
  const ref = `refs/heads/${requireBranch(await openCheckout(repo))}`;
  await overNetwork(
    repo,
    ["fetch", "--quiet", "--no-tags", "--", upstream.remote, upstream.branch],
    deadline,
  );
  const [head, tip] = [(await commitAt(repo, "HEAD"))!, (await commitAt(repo, "FETCH_HEAD"))!];
  const to = await inScratchWorktree(repo, head, async (tree) => {
    const result = await tryGit(tree, [
      "subtree",
      "merge",
      `--prefix=${prefix}`,
      "--squash",
      "-m",
      "Update dotfiler",
      tip,
    ]);
    if (result.ok) return;
    throw new Failure(
      `cannot merge the new dotfiler: ${gitCause(result.stderr)}`,
      `settle it by hand with git subtree pull in ${repo}`,
    );
  });
  return { checkout: repo, ref, to: to === head ? undefined : to };
}

/** Returns what was done, or the command to run where dotfiler cannot update itself. */
export async function updateSelf(
  context: Context,
  runOptions: RunOptions,
  deadline: Deadline,
): Promise<Outcome | string> {
  const { checkout, executable } = context.self;
  if (checkout === undefined) return `install -m 755 NEW_BINARY ${executable}`;
  const install = await findGitInstall(context.self);
  if (install === undefined) return "npm install -g NEW_TARBALL_OR_GIT_URL";

  const step = install.kind === "checkout"
    ? await asCheckout(install.path, deadline)
    : await asSubtree(context, install.repo, install.prefix, deadline);
  using scratch = scratchFolder();
  return await change(context, async (draft) => {
    if (step.to === undefined) return undefined;
    await refuseUnfinished(step.checkout);
    const opened = withScratch(await openCheckout(step.checkout), scratch.path, runOptions);
    const mover = new Mover(opened, {
      scratch: scratch.path,
      deadline: () => deadline,
      dryRun: runOptions.dryRun,
    });
    planMove(draft, await mover.move({ ref: step.ref, to: step.to, note: moveNote(opened.head, step.to) }));
    if (step.outer !== undefined) {
      draft.stage(step.outer, checkout, `160000 ${step.to}`);
      draft.notice({
        message: `the new version is staged in ${step.outer}`,
        hint: "dotfiler sync sends it to your other machines",
      });
    }
    return { prepare: () => mover.applySettings() };
  }, runOptions);
}
