/** The things that can be asked of the engine. The commands and the terminal interface share them. */
import { displacements, latestUndoable, listRuns, loadRun } from "../apply/history.ts";
import type { Draft } from "../plan/draft.ts";
import { both, type Scope } from "../plan/scope.ts";
import type { ManagedPath } from "../plan/states.ts";
import { planUndo } from "../plan/undo.ts";
import { planUnlink } from "../plan/unlink.ts";
import { planUnpack } from "../plan/unpack.ts";
import { planUntrack } from "../plan/untrack.ts";
import type { Entry } from "../source/entry.ts";
import { Failure } from "../system/errors.ts";
import type { Path } from "../system/path.ts";
import { namedEntries, notTracked, scopeFor } from "./typed_paths.ts";
import type { Planner } from "./change.ts";
import type { Context } from "./context.ts";
import { EntryIndex } from "./entry_index.ts";
import { pickedScope, wantedIn, type WantedWithLayouts } from "./read_repos.ts";

export interface UnpackRequest {
  readonly paths?: readonly string[];
  /** Ignore the exclusions. */
  readonly force?: boolean;
  readonly allowSecrets?: boolean;
}

function scopeAsked(
  context: Context,
  draft: Draft,
  wanted: WantedWithLayouts,
  paths: readonly string[],
): Scope {
  return both(scopeFor(context, draft, wanted.entries, paths), pickedScope(context, draft, wanted));
}

/** The state of every path, as a by-product of planning to unpack. */
export async function findStates(
  context: Context,
  draft: Draft,
  { paths = [], force, allowSecrets }: UnpackRequest = {},
): Promise<ManagedPath[]> {
  const wanted = await wantedIn(context, draft, { force });
  return await planUnpack(draft, wanted, { scope: scopeAsked(context, draft, wanted, paths), allowSecrets });
}

export function unpack(context: Context, request: UnpackRequest = {}): Planner {
  return async (draft) => void await findStates(context, draft, request);
}

/** Takes entries out of their repos. A package that is left with no source would be an error, so it is switched off. */
export async function dropEntries(
  draft: Draft,
  entries: readonly Entry[],
  wanted: WantedWithLayouts,
): Promise<void> {
  planUntrack(draft, entries, wanted);
  for (const { repo, trees } of wanted.layouts) {
    for (const { package: name, source } of trees) {
      if (name === undefined || draft.node(source).kind !== "absent") continue;
      const { setInManifest } = await import("./manifest_edit.ts");
      setInManifest(draft, repo, ["packages", name, "enabled"], false);
    }
  }
}

export function untrack(context: Context, paths: readonly string[]): Planner {
  return async (draft) => {
    const wanted = await wantedIn(context, draft);
    const index = new EntryIndex(wanted.entries, draft.record);
    let withExcluded: EntryIndex | undefined;
    const chosen = new Map<Path, Entry>();
    for (const typed of paths) {
      let found = namedEntries(context, draft, index, typed);
      if (found.length === 0) {
        withExcluded ??= new EntryIndex(
          (await wantedIn(context, draft, { force: true })).entries,
          draft.record,
        );
        found = namedEntries(context, draft, withExcluded, typed);
      }
      if (found.length === 0) throw notTracked(context, draft, wanted.entries, typed);
      for (const entry of found) chosen.set(entry.target, entry);
    }
    await dropEntries(draft, [...chosen.values()], wanted);
  };
}

export function unlink(context: Context, paths: readonly string[], { restore = false } = {}): Planner {
  return async (draft) => {
    const wanted = await wantedIn(context, draft);
    const displaced = restore ? displacements(context.store) : undefined;
    planUnlink(
      draft,
      wanted,
      scopeAsked(context, draft, wanted, paths),
      displaced && ((path) => displaced.get(path)),
    );
  };
}

/** Reverses run `id`, or the latest that still stands. */
export function undo({ store }: Context, id: number | undefined, { force = false } = {}): Planner {
  return async (draft) => {
    const runs = listRuns(store);
    const run = id === undefined ? latestUndoable(runs) : runs.find((run) => run.id === id);
    if (run === undefined && id === undefined) return draft.notice({ message: "there is nothing to undo" });
    if (run?.state !== "done") {
      const why = run
        ? `it is ${run.state === "undone" ? "already undone" : run.state}`
        : "there is no such run";
      throw new Failure(
        `cannot undo run ${run?.id ?? id}: ${why}`,
        "dotfiler history lists the runs; undo takes a number",
      );
    }
    const past = loadRun(store, run.id);
    planUndo(draft, past, force);
    const { effectOnOtherMachines } = await import("./undo_effects.ts");
    for (const notice of await effectOnOtherMachines(run, past)) draft.notice(notice);
    return { undoes: run.id };
  };
}

/** Several intents as one plan, each seeing what those before it will do. */
export function together(planners: readonly Planner[]): Planner {
  return async (draft) => {
    for (const planner of planners) await planner(draft);
  };
}
