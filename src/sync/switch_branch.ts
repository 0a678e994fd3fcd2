/** Changing branch as one run: the repo's files, and the home with them. */
import { openCheckout, requireCheckout } from "../git/checkout.ts";
import { commitAt, git, gitLines } from "../git/run.ts";
import { withScratch } from "../git/scratch.ts";
import { refuseUnfinished } from "../git/status.ts";
import { change, type Outcome, type RunOptions } from "../manage/change.ts";
import type { Context } from "../manage/context.ts";
import { planLoginHookFiles } from "../manage/login_hook_files.ts";
import type { Path } from "../system/path.ts";
import { scratchFolder } from "../system/scratch_folder.ts";
import { Mover } from "./move.ts";
import type { PipelineRequest } from "./pipeline.ts";
import { planMoves } from "./plan_home.ts";

export interface Branch {
  readonly name: string;
  readonly ref: string;
}

/** The local branches, then those that only a remote has. */
export async function branchesOf(repo: Path): Promise<Branch[]> {
  requireCheckout(repo);
  const refs = await gitLines(repo, ["for-each-ref", "--format=%(refname)", "refs/heads", "refs/remotes"]);
  const all = refs.map((ref) => ({ ref, name: ref.replace(/^refs\/(heads|remotes\/[^/]+)\//, "") }));
  return all.filter(({ name }, index) =>
    name !== "HEAD" && all.findIndex((other) => other.name === name) === index
  );
}

export async function switchBranch(
  context: Context,
  { name, ref }: Branch,
  { deadline }: PipelineRequest,
  runOptions: RunOptions,
): Promise<Outcome> {
  const { repo } = context;
  const local = `refs/heads/${name}`;
  using scratch = scratchFolder();
  if (ref !== local) await git(repo, ["branch", "--quiet", "--track", "--", name, ref]);
  try {
    return await change(context, async (draft) => {
      await refuseUnfinished(repo);
      const mover = new Mover(withScratch(await openCheckout(repo), scratch.path), {
        scratch: scratch.path,
        deadline,
      });
      const move = await mover.move({
        ref: "HEAD",
        to: (await commitAt(repo, local))!,
        note: `to the branch ${name}`,
      });
      const onBranch = { ...move.git!, ref: { ...move.git!.ref, after: `ref: ${local}` } };
      await planMoves(context, draft, [{ ...move, git: onBranch }]);
      planLoginHookFiles(context, draft);
      for (const notice of mover.notices) draft.notice(notice);
      return { prepare: () => mover.applySettings() };
    }, runOptions);
  } catch (error) {
    if (ref !== local) await git(repo, ["branch", "--quiet", "-D", "--", name]);
    throw error;
  }
}
