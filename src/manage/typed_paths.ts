/** Paths as people type them: from the working folder, from the home, or as the repo has them. */
import type { Draft } from "../plan/draft.ts";
import { repoHolding } from "../plan/location.ts";
import { EVERYTHING, type Scope, scopeOf } from "../plan/scope.ts";
import type { Entry } from "../source/entry.ts";
import { follow, locate, nodeBehind, tryFollow } from "../system/disk.ts";
import { Failure, Misuse } from "../system/errors.ts";
import { typedPath } from "../system/machine_paths.ts";
import { ancestors, foldName, isWithin, parent, type Path, rebase, ROOT } from "../system/path.ts";
import { RealDisk } from "../system/real_disk.ts";
import { areOnePath, spellingOnDisk } from "../system/spelling.ts";
import { closest, shellQuote } from "../system/words.ts";
import type { Context } from "./context.ts";
import { EntryIndex } from "./entry_index.ts";
import { skippedPaths } from "./read_repos.ts";

/** What a draft's record has, and the folders above that, by their folded names. */
const recordedSpellings = new WeakMap<Draft, Map<string, Path>>();

/**
 * Where the file system ignores case or Unicode form, the path as the record has it, or else as it is on disk. Stored
 * as it was typed, it would be another path on other machines.
 */
function usualSpelling(draft: Draft, top: Path, typed: Path): Path {
  const path = spellingOnDisk(draft.base, top, typed);
  const known = recordedSpellings.getOrInsertComputed(draft, () => {
    const paths = new Set(draft.record.keys());
    for (const recorded of paths) paths.add(parent(recorded));
    return new Map(paths.values().map((recorded) => [foldName(recorded), recorded]));
  });
  for (const part of [path, ...ancestors(path, top)]) {
    const recorded = known.get(foldName(part));
    if (recorded && areOnePath(draft.base, part, recorded)) return rebase(path, part, recorded);
  }
  return path;
}

/** The meanings that `typed` may have, likeliest first. */
export function readings(context: Context, draft: Draft, typed: string): Path[] {
  if (typed === "") throw new Misuse("a path is empty", "check the quotes and variables in the command");
  const { home, machinePaths, repos } = context;
  const from = (cwd: Path | undefined): Path => {
    const path = typedPath({ ...machinePaths, cwd }, typed);
    // The home or a repo may have been reached through a link.
    for (const folder of [path, ...ancestors(path)]) {
      const real = tryFollow(draft, folder);
      if (real && (real === home || repos.includes(real))) {
        return usualSpelling(draft, real, rebase(path, folder, real));
      }
    }
    return path;
  };
  // `.` in an untracked folder must never come to mean the whole home.
  const isFromHere = /^\.\.?(\/|$)/.test(typed);
  const here = from(machinePaths.cwd ?? (isFromHere ? undefined : home));
  const meant = isFromHere || (!repoHolding(context, here) && nodeBehind(draft, here).kind !== "absent");
  return meant ? [here] : [...new Set([here, from(home)])];
}

/** The path in the home that `typed` names, for a file that may not be tracked yet. */
export function homePath(context: Context, draft: Draft, typed: string): Path {
  const paths = readings(context, draft, typed);
  const exists = (path: Path): boolean => draft.node(locate(draft, path)).kind !== "absent";
  return paths.find((path) => exists(path) && !repoHolding(context, path)) ?? paths.find(exists) ??
    paths[0]!;
}

/** The targets that `typed` names, by their own path or by their source's. */
export function namedTargets(context: Context, draft: Draft, index: EntryIndex, typed: string): Path[] {
  for (const path of readings(context, draft, typed)) {
    const bySource = isWithin(path, context.home) ? undefined : index.bySource.get(path);
    if (bySource) return bySource.map(({ target }) => target);
    if (path === ROOT || index.byTarget.has(path) || index.recorded.has(path)) return [path];
  }
  return [];
}

/** The entries that `typed` names. */
export function namedEntries(context: Context, draft: Draft, index: EntryIndex, typed: string): Entry[] {
  return namedTargets(context, draft, index, typed).flatMap((target) => index.byTarget.get(target) ?? []);
}

export function notTracked(
  context: Context,
  draft: Draft,
  entries: readonly Entry[],
  typed: string,
): Failure {
  const path = homePath(context, draft, typed);
  const skipped = skippedPaths(context).find((skipped) => isWithin(skipped, path));
  if (skipped) {
    return new Failure(
      `this machine skips ${typed}`,
      `to end that, run: dotfiler skip --undo ${shellQuote(skipped)}`,
    );
  }
  const inRepo = isWithin(context.home, path) &&
    nodeBehind(draft, rebase(path, context.home, context.repo)).kind !== "absent";
  const near = entries.length < 5000 ? closest(path, entries.map(({ target }) => target)) : undefined;
  const hint = inRepo
    ? "the repo has it, but it is excluded: dotfiler status --why PATH names the rule"
    : near
    ? `did you mean ${near}?`
    : "dotfiler status --all lists what is tracked";
  return new Failure(`${typed} is not tracked`, hint);
}

/** With no paths, everything. A path that names nothing is an error, not a quiet success. */
export function scopeFor(
  context: Context,
  draft: Draft,
  entries: readonly Entry[],
  paths: readonly string[],
): Scope {
  if (paths.length === 0) return EVERYTHING;
  const index = new EntryIndex(entries, draft.record);
  return scopeOf(paths.flatMap((typed) => {
    const targets = namedTargets(context, draft, index, typed);
    if (targets.length === 0) throw notTracked(context, draft, entries, typed);
    return targets;
  }));
}

/** The real folder that `typed` names from the working folder. It need not exist. */
export function typedFolder({ machinePaths }: Context, typed: string): Path {
  return follow(new RealDisk(), typedPath(machinePaths, typed));
}
