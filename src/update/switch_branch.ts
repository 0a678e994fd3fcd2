/** Changing branch as one run: the repo's files, and the home with them. */
import { change, type Manner, type Outcome } from "../manage/change.ts";
import type { Context } from "../manage/context.ts";
import { scratchFolder } from "../system/durable.ts";
import { commitAt, git } from "../system/git.ts";
import type { Path } from "../system/path.ts";
import { planMoves } from "./apply_changes.ts";
import type { Deadline } from "./fetch.ts";
import { prepareMove } from "./move.ts";
import { requireCheckout } from "./upstream.ts";

export interface Branch {
  readonly name: string;
  readonly ref: string;
}

/** The local branches, then those that only a remote has. */
export async function branchesOf(repo: Path): Promise<Branch[]> {
  requireCheckout(repo);
  const refs = (await git(repo, ["for-each-ref", "--format=%(refname)", "refs/heads", "refs/remotes"])).split(
    "\n",
  ).filter(Boolean);
  const all = refs.map((ref) => ({ ref, name: ref.replace(/^refs\/(heads|remotes\/[^/]+)\//, "") }));
  return all.filter(({ name }, index) =>
    name !== "HEAD" && all.findIndex((other) => other.name === name) === index
  );
}

export async function switchBranch(
  context: Context,
  { name, ref }: Branch,
  manner: Manner,
  deadline: Deadline,
): Promise<Outcome> {
  const { repo } = context;
  const local = `refs/heads/${name}`;
  using scratch = scratchFolder();
  if (ref !== local) await git(repo, ["branch", "--quiet", "--track", "--", name, ref]);
  try {
    return await change(context, async (draft) => {
      const move = await prepareMove(repo, "HEAD", (await commitAt(repo, local))!, {
        scratch: scratch.path,
        deadline,
      });
      const { ref, index } = move.git!;
      await planMoves(context, draft, [{
        ...move,
        git: { index, ref: { ...ref, after: `ref: ${local}` }, note: `to the branch ${name}` },
      }]);
    }, manner);
  } catch (error) {
    if (ref !== local) await git(repo, ["branch", "--quiet", "-D", "--", name]);
    throw error;
  }
}
