/** An update applies only what its commits change. What it could not get then is tried again by the next one. */
import { addNotes, readNotes, removeNotes } from "../apply/notes.ts";
import { completeWanted } from "../manage/complete_wanted.ts";
import type { Context } from "../manage/context.ts";
import type { Draft } from "../plan/draft.ts";
import type { Plan } from "../plan/plan.ts";
import { scopeOf } from "../plan/scope.ts";
import { isBehindRepo } from "../plan/states.ts";
import { planUnpack } from "../plan/unpack.ts";
import { ignoreFailure } from "../system/errors.ts";
import type { Path } from "../system/path.ts";

export async function planTryingAgain(context: Context, draft: Draft): Promise<void> {
  const paths = readNotes(context.store, "to try again");
  if (paths.size === 0) return;
  const scope = scopeOf(paths as Set<Path>);
  // A repo that cannot be read is reported by the commands that need all of it.
  const found = await completeWanted(context, draft, { scopeIn: () => scope, downloads: true }).catch(
    ignoreFailure,
  );
  if (found === undefined) return;
  await planUnpack(draft, found.wanted, {
    scope,
    leaves: ({ state, entry }) => !isBehindRepo(state) && entry.form.kind !== "unavailable",
  });
}

export function noteWhatToTryAgain({ store }: Context, { open }: Plan): void {
  const failed: string[] = open.filter(({ mayWorkLater }) => mayWorkLater).map(({ path }) => path);
  removeNotes(store, "to try again", (path) => !failed.includes(path));
  addNotes(store, "to try again", failed);
}
