/** `update -c` and `-r`: applying what past commits changed, without pulling. */
import { requireCheckout } from "../git/checkout.ts";
import { askGit, commitAt } from "../git/run.ts";
import { treeDiff } from "../git/trees.ts";
import type { Context } from "../manage/context.ts";
import { planLoginHookFiles } from "../manage/login_hook_files.ts";
import type { Planner } from "../manage/planner.ts";
import { Failure } from "../system/errors.ts";
import { child, type Path } from "../system/path.ts";
import { planEntriesOf } from "./plan_home.ts";

async function resolve(repo: Path, revision: string): Promise<string> {
  const commit = await commitAt(repo, revision || "HEAD");
  if (commit) return commit;
  throw new Failure(`${repo} has no commit "${revision}"`, "dotfiler git log --oneline lists them");
}

/** Applies the entries that a commit or a range touched, as the repo has them now. */
export function applyCommits(context: Context, what: { commit: string } | { range: string }): Planner {
  const { repo } = context;
  return async (draft) => {
    requireCheckout(repo);
    let from: string | undefined;
    let to: string;
    if ("commit" in what) {
      to = await resolve(repo, what.commit);
      from = await commitAt(repo, `${to}^`);
    } else {
      const [, start = what.range, dots, end = ""] = /^(.*?)(\.{2,3})(.*)$/.exec(what.range) ?? [];
      [from, to] = [await resolve(repo, start), await resolve(repo, end)];
      if (dots === "...") from = await askGit(repo, ["merge-base", from, to]);
    }
    const files = (await treeDiff(repo, from, to)).map(({ relative }) => child(repo, relative));
    await planEntriesOf(context, draft, files);
    planLoginHookFiles(context, draft);
  };
}
