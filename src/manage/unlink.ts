import { displacements } from "../apply/past_actions.ts";
import { planUnlink } from "../plan/unlink.ts";
import type { Context } from "./context.ts";
import type { Planner } from "./planner.ts";
import { wantedIn } from "./read_repos.ts";
import { scopeAsked } from "./unpack.ts";

export function unlink(context: Context, paths: readonly string[], { restore = false } = {}): Planner {
  return async (draft) => {
    const wanted = await wantedIn(context, draft);
    const displaced = restore ? displacements(context.store) : undefined;
    await planUnlink(
      draft,
      wanted,
      scopeAsked(context, draft, wanted, paths),
      displaced && ((path) => displaced.get(path)),
    );
  };
}
