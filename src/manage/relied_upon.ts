/** Whether later runs rely on what an undo would take back, such as a rule of the manifest or a file of the repo. */
import { isInEffect, listRuns, loadRun } from "../apply/history.ts";
import { Draft } from "../plan/draft.ts";
import { verbsOf } from "../plan/forms.ts";
import { samePlacing } from "../plan/record.ts";
import { Failure, ignoreFailure } from "../system/errors.ts";
import type { Path } from "../system/path.ts";
import { listed } from "../system/words.ts";
import { type Context, makeContext } from "./context.ts";
import { readOnlyDraft } from "./drafts.ts";
import { wantedIn } from "./read_repos.ts";

/** For each path that is still as a run after `id` placed it, that run. */
function placedByLaterRuns({ store }: Context, draft: Draft, id: number): Map<Path, number> {
  const runs = listRuns(store);
  const placed = new Map<Path, number>();
  for (const run of runs.filter((run) => run.id > id && isInEffect(runs, run))) {
    for (const { path, after } of loadRun(store, run.id).actions.flatMap(({ records }) => records)) {
      if (after && after.kind !== "folder" && samePlacing(draft.record.get(path), after)) {
        placed.set(path, run.id);
      }
    }
  }
  return placed;
}

/** Where each target comes from, and in which form. Other bytes would only make it outdated. */
async function origins(context: Context, draft: Draft): Promise<Map<Path, string>> {
  const { entries } = await wantedIn(
    makeContext(context.self, context.selection, draft, context.cache),
    draft,
  );
  return new Map(entries.map((entry) => [entry.target, `${verbsOf(entry).place} ${entry.source}`]));
}

/** `draft` has the undo of run `id` in it. */
export async function refuseIfReliedUpon(context: Context, draft: Draft, id: number): Promise<void> {
  const placed = placedByLaterRuns(context, draft, id);
  if (placed.size === 0) return;
  // A repo that is broken already can lose nothing, and the undo may be what mends it.
  const before = await origins(context, readOnlyDraft(context)).catch(ignoreFailure);
  if (before === undefined) return;
  const after = await origins(context, draft).catch(ignoreFailure);
  const harmed = [...placed].filter(([path]) => before.has(path) && before.get(path) !== after?.get(path));
  if (harmed.length === 0) return;
  const later = [...new Set(harmed.map(([, run]) => run))].sort((a, b) => b - a);
  throw new Failure(
    `cannot undo run ${id}: what later runs placed relies on it: ${listed(harmed.map(([path]) => path))}`,
    `undo those first; run: ${
      later.map((run) => `dotfiler undo ${run}`).join(" && ")
    }; or add --force to go on all the same`,
  );
}
