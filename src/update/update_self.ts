/** `update-self`: how dotfiler is installed decides how it is updated. */
import { change, type Manner, type Outcome } from "../manage/change.ts";
import type { Context } from "../manage/context.ts";
import { planMove } from "../plan/checkout.ts";
import { scratchFolder } from "../system/durable.ts";
import { Failure } from "../system/errors.ts";
import { askGit, commitAt, git, gitCause, isCheckout, tryGit } from "../system/git.ts";
import { ancestors, below, type Path } from "../system/path.ts";
import { type Deadline, fetchTip, overNetwork } from "./fetch.ts";
import { prepareMove } from "./move.ts";
import { inScratchWorktree } from "./scratch_worktree.ts";
import { canFastForward } from "./update.ts";
import { currentBranch, findUpstream, type Upstream } from "./upstream.ts";

/** A checkout to move, and the repo that records it as a submodule. */
interface SelfMove {
  readonly checkout: Path;
  readonly ref: string;
  readonly to: string | undefined;
  readonly outer?: Path;
}

/** A submodule is usually on no branch, so it follows the remote's own default. */
async function upstreamOf(checkout: Path, deadline: Deadline): Promise<Upstream> {
  if (await askGit(checkout, ["symbolic-ref", "--quiet", "HEAD"])) {
    return findUpstream(checkout, { guess: true });
  }
  const usual = (): Promise<string | undefined> =>
    askGit(checkout, ["symbolic-ref", "--quiet", "refs/remotes/origin/HEAD"]);
  if (!await usual()) await overNetwork(checkout, ["remote", "set-head", "origin", "--auto"], deadline);
  return {
    repo: checkout,
    ref: "HEAD",
    remote: "origin",
    branch: (await usual())!.replace("refs/remotes/origin/", ""),
  };
}

async function asCheckout(checkout: Path, deadline: Deadline): Promise<SelfMove> {
  const upstream = await upstreamOf(checkout, deadline);
  const tip = await fetchTip(upstream, deadline);
  const outer = await askGit(checkout, ["rev-parse", "--show-superproject-working-tree"], {
    env: { GIT_CEILING_DIRECTORIES: "" },
  });
  return {
    checkout,
    ref: upstream.ref,
    to: await canFastForward({ upstream, tip }) ? tip : undefined,
    outer: outer as Path || undefined,
  };
}

async function asSubtree(
  context: Context,
  repo: Path,
  prefix: string,
  deadline: Deadline,
): Promise<SelfMove> {
  const named = Deno.env.get("DOTFILER_SUBTREE_REMOTE") || context.config.update.subtree_remote;
  const [remote = "", branch = "main"] = (named ?? "dotfiler").trim().split(/\s+/);
  if (!named && !await askGit(repo, ["config", "remote.dotfiler.url"])) {
    throw new Failure(
      `dotfiler is a subtree of ${repo}, and its remote is not known`,
      'add a git remote named dotfiler, or set subtree_remote = "REMOTE BRANCH" under [update] in the config',
    );
  }
  const ref = `refs/heads/${await currentBranch(repo)}`;
  await overNetwork(repo, ["fetch", "--quiet", "--no-tags", "--", remote, branch], deadline);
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
  manner: Manner,
  deadline: Deadline,
): Promise<Outcome | string> {
  const { checkout, executable } = context.self;
  if (checkout === undefined) return `install -m 755 NEW_BINARY ${executable}`;
  const around = ancestors(checkout).find(isCheckout);
  const tracked = around &&
    await git(around, ["ls-files", "--", `:(literal)${below(around, executable)}`]) !== "";
  if (!isCheckout(checkout) && !tracked) return "npm install -g NEW_TARBALL_OR_GIT_URL";

  const step = isCheckout(checkout)
    ? await asCheckout(checkout, deadline)
    : await asSubtree(context, around!, below(around!, checkout), deadline);
  using scratch = scratchFolder();
  return await change(context, async (draft) => {
    if (step.to === undefined) return;
    planMove(draft, await prepareMove(step.checkout, step.ref, step.to, { scratch: scratch.path, deadline }));
    if (step.outer === undefined) return;
    draft.stage(step.outer, checkout, `160000 ${step.to}`);
    draft.notice({
      message: `the new version is staged in ${step.outer}`,
      hint: "dotfiler sync sends it to your other machines",
    });
  }, manner);
}
