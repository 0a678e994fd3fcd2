/** An edit to an include, a var or the manifest changes what other entries want. They follow in the same run. */
import type { Draft } from "../plan/draft.ts";
import { sameRequest } from "../plan/forms.ts";
import { scopeOf } from "../plan/scope.ts";
import { planUnpack } from "../plan/unpack.ts";
import { readConfig } from "../source/config.ts";
import type { Wanted } from "../source/entry.ts";
import type { Path } from "../system/path.ts";
import type { Context } from "./context.ts";
import { wantedIn, type WantedWithLayouts } from "./read_repos.ts";

/** The context with the config as the draft leaves it, where a var may have changed. */
export function withPlannedConfig(context: Context, draft: Draft): Context {
  return { ...context, config: readConfig(draft, context.machinePaths.configFile) };
}

export function wantedAfterEdits(context: Context, draft: Draft): Promise<WantedWithLayouts> {
  return wantedIn(withPlannedConfig(context, draft), draft);
}

/** The targets that have come, gone, or are wanted in another way. */
export function changedTargets(before: Wanted, after: Wanted): Path[] {
  const old = new Map(before.entries.map((entry) => [entry.target, entry]));
  const changed = after.entries.filter((entry) => {
    const was = old.get(entry.target);
    old.delete(entry.target);
    return !was || !sameRequest(was, entry);
  });
  return [...changed.map(({ target }) => target), ...old.keys()];
}

/** Only files that are as we left them follow: the user has not asked about the others. */
export async function planKnockOnChanges(draft: Draft, before: Wanted, after: Wanted): Promise<void> {
  await planUnpack(draft, { ...after, notices: [] }, {
    scope: scopeOf(changedTargets(before, after)),
    leaves: ({ state }) => state.kind !== "outdated",
  });
}
