/** Paths that a repo says must not be in the home. They are not ours, so they go to the backup. */
import type { Wanted } from "../source/entry.ts";
import type { Draft } from "./draft.ts";
import { whyUnmovable } from "./classify.ts";
import { locationOf } from "./location.ts";
import { type Scope, scopeOf } from "./scope.ts";
import type { ManagedPath } from "./states.ts";

const REASON = "the repo says to remove it";

export function planRemovals(
  draft: Draft,
  { removals = [], entries, folders }: Wanted,
  scope: Scope,
): ManagedPath[] {
  if (removals.length === 0) return [];
  const needed = scopeOf([...entries.map(({ target }) => target), ...folders]);
  const paths: ManagedPath[] = [];
  for (const target of removals.filter((path) => scope.includes(path) && !needed.touches(path))) {
    const { realPath, obstacle } = locationOf(draft, target);
    if (obstacle || draft.node(realPath).kind === "absent") continue;
    const why = whyUnmovable(draft, realPath);
    if (why) {
      draft.notice({ message: `${REASON}, but ${target} stays: ${why}`, hint: "remove it yourself" });
      continue;
    }
    draft.act({ verb: "remove", path: target, note: `${REASON}; backed up` });
    draft.remove(realPath);
    paths.push({ target, realPath, state: { kind: "stale", reason: REASON } });
  }
  return paths;
}
