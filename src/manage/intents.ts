/** The things that can be asked of the engine. The commands and the terminal interface share them. */
import { displacements, latestUndoable, listRuns, loadRun } from "../apply/history.ts";
import type { Draft } from "../plan/draft.ts";
import { planIngest } from "../plan/ingest.ts";
import { scopeOf } from "../plan/scope.ts";
import type { Finding } from "../plan/states.ts";
import { planUndo } from "../plan/undo.ts";
import { planUnlink } from "../plan/unlink.ts";
import { planUnpack } from "../plan/unpack.ts";
import { planUntrack } from "../plan/untrack.ts";
import type { Entry } from "../source/entry.ts";
import { follow, locate } from "../system/disk.ts";
import { Failure } from "../system/errors.ts";
import type { Path } from "../system/path.ts";
import { homePath, namedTargets, notTracked, scopeFor } from "./arguments.ts";
import { type Intent, sketch } from "./change.ts";
import type { Context } from "./context.ts";
import { rulesOf, wantedIn } from "./wanted.ts";

export interface UnpackRequest {
  readonly paths?: readonly string[];
  /** Ignore the exclusions. */
  readonly force?: boolean;
  readonly allowSecrets?: boolean;
}

/** The state of every path, as a by-product of planning to unpack. */
export function survey(
  context: Context,
  draft: Draft,
  { paths = [], force, allowSecrets }: UnpackRequest = {},
): Finding[] {
  const wanted = wantedIn(context, draft, { force });
  return planUnpack(draft, wanted, { scope: scopeFor(context, draft, wanted.entries, paths), allowSecrets });
}

export function unpack(context: Context, request: UnpackRequest = {}): Intent {
  return (draft) => void survey(context, draft, request);
}

export interface IngestOptions {
  /** False leaves the home's file as it is. */
  readonly link?: boolean;
  readonly allowSecrets?: boolean;
}

/** dotfiler's own files, by their physical paths. */
export function ownFiles({ places }: Context, draft: Draft): { own: Path[]; local: Path[] } {
  const { state, data, cache, identity, configFolder } = places;
  const own = [state, data, cache].map((folder) => follow(draft, folder));
  return { own: [...own, locate(draft, identity)], local: [follow(draft, configFolder)] };
}

export function ingest(context: Context, typed: readonly string[], options: IngestOptions = {}): Intent {
  return (draft) =>
    planIngest(draft, {
      wanted: wantedIn(context, draft),
      paths: typed.map((path) => homePath(context, draft, path)),
      repo: context.repo,
      rules: rulesOf(context, draft),
      link: options.link ?? true,
      allowSecrets: options.allowSecrets ?? false,
      ...ownFiles(context, draft),
    });
}

/** Takes in every file that was edited or replaced in the home, among `paths` if there are any. */
export function ingestChanged(context: Context, paths: readonly string[], options: IngestOptions): Intent {
  return (draft) => {
    const changed = survey(context, sketch(context), { paths }).filter(({ state }) =>
      state === "modified" || state === "replaced"
    );
    ingest(context, changed.map(({ target }) => target), options)(draft);
  };
}

export function untrack(context: Context, paths: readonly string[]): Intent {
  return (draft) => {
    const wanted = wantedIn(context, draft);
    const among = (entries: readonly Entry[], typed: string): Entry[] => {
      const scope = scopeOf(namedTargets(context, draft, entries, typed));
      return entries.filter(({ target }) => scope.includes(target));
    };
    const chosen = new Map<Path, Entry>();
    for (const typed of paths) {
      let found = among(wanted.entries, typed);
      if (found.length === 0) found = among(wantedIn(context, draft, { force: true }).entries, typed);
      if (found.length === 0) throw notTracked(context, draft, wanted.entries, typed);
      for (const entry of found) chosen.set(entry.target, entry);
    }
    planUntrack(draft, [...chosen.values()], wanted);
  };
}

export function unlink(context: Context, paths: readonly string[], { restore = false } = {}): Intent {
  return (draft) => {
    const wanted = wantedIn(context, draft);
    const displaced = restore ? displacements(context.store) : undefined;
    planUnlink(
      draft,
      wanted,
      scopeFor(context, draft, wanted.entries, paths),
      displaced && ((path) => displaced.get(path)),
    );
  };
}

/** Reverses run `id`, or the latest that still stands. */
export function undo({ store }: Context, id: number | undefined, { force = false } = {}): Intent {
  return (draft) => {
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
    planUndo(draft, loadRun(store, run.id), force);
    return { undoes: run.id };
  };
}

/** Several intents as one plan, each seeing what those before it will do. */
export function together(intents: readonly Intent[]): Intent {
  return async (draft) => {
    for (const intent of intents) await intent(draft);
  };
}
