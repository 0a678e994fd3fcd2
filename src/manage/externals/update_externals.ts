/** `update --externals`: moves the pins to what each address has now, and places that. */
import { scopeOf } from "../../plan/scope.ts";
import { planUnpack } from "../../plan/unpack.ts";
import { failedForm } from "../../source/externals/entries.ts";
import type { External } from "../../source/externals/external.ts";
import { Failure } from "../../system/errors.ts";
import { isWithin } from "../../system/path.ts";
import { suggest } from "../../system/words.ts";
import { completeWanted } from "../complete_wanted.ts";
import type { Context } from "../context.ts";
import type { Planner } from "../planner.ts";
import { layoutsOf } from "../read_repos.ts";
import { planScripts } from "../scripts.ts";
import { readings } from "../typed_paths.ts";
import { fetchExternal } from "./fetch.ts";
import { planPins } from "./pins.ts";

/** With no paths, all of this machine's. */
export function updateExternals(context: Context, paths: readonly string[]): Planner {
  return async (draft) => {
    const all = (await layoutsOf(context, draft)).flatMap(({ externals }) => externals);
    const named = paths.flatMap((typed) => {
      const meanings = readings(context, draft, typed);
      const exact = all.filter(({ target }) => meanings.includes(target));
      const found = exact.length > 0
        ? exact
        : all.filter(({ target }) => meanings.some((path) => isWithin(path, target)));
      if (found.length > 0) return found;
      throw new Failure(
        `this machine has no external at ${typed}`,
        suggest(typed, all.map(({ name }) => name)),
      );
    });
    const chosen = paths.length > 0 ? named : all;

    const pinned = new Map<External, string>();
    for (const external of chosen.filter(({ isPinnedByManifest }) => !isPinnedByManifest)) {
      const pin = await fetchExternal(context, external, undefined);
      if (typeof pin === "string") pinned.set(external, pin);
      else {
        const { message: reason, hint } = failedForm(external, pin);
        draft.leaveOpen({ kind: "unreadable", path: external.target, reason, choices: [], hint });
      }
    }
    await planPins(context, draft, pinned);
    const scope = scopeOf(chosen.map(({ target }) => target));
    const { wanted } = await completeWanted(context, draft, { scopeIn: () => scope, downloads: true });
    await planUnpack(draft, wanted, { scope, leaves: ({ entry }) => entry.external === undefined });
    await planScripts(context, draft, { comparesValues: false });
  };
}
