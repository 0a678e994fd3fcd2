/** Reads every repo of a context. The manifest's machinery is loaded only for a repo that has one. */
import { readNotes } from "../apply/notes.ts";
import type { Draft } from "../plan/draft.ts";
import { type Scope, scopeOf } from "../plan/scope.ts";
import type { Wanted } from "../source/entry.ts";
import { hasManifest, type Layout, type PackageInfo, type Tree } from "../source/layout.ts";
import type { ManifestReader } from "../source/manifest/manifest_layout.ts";
import { readRules } from "../source/rules.ts";
import { mirrorLayout, readWanted } from "../source/wanted.ts";
import type { Disk } from "../system/disk.ts";
import { Failure } from "../system/errors.ts";
import { child, expand, isWithin, type Path } from "../system/path.ts";
import { suggest } from "../system/words.ts";
import { type Context, requireRepo } from "./context.ts";
import { checkMigrated } from "./unmigrated.ts";

/** The readers of the repos that have a manifest. */
export async function readersOf(context: Context, disk: Disk): Promise<Map<Path, ManifestReader>> {
  const { repos, machinePaths, home, config, profile, picked, cache, incoming } = context;
  const withManifest = repos.filter((repo) => hasManifest(disk, repo));
  if (withManifest.length === 0) return new Map();
  const { readersFor } = await import("../source/manifest/manifest_layout.ts");
  return await readersFor(withManifest, {
    ...machinePaths,
    disk,
    home,
    config,
    profile,
    lastHostProfiles: readNotes(context.store, "host profile"),
    named: picked.packages,
    incoming,
    cache,
  });
}

/** Lowest layer first. */
export async function layoutsOf(context: Context, disk: Disk): Promise<Layout[]> {
  const { repos, home, extraRules } = context;
  for (const repo of repos) requireRepo(disk, repo);
  const readers = await readersOf(context, disk);
  return repos.map((repo) => {
    const mirror = mirrorLayout(disk, repo, home, readRules(disk, repo, extraRules));
    return readers.get(repo)?.layout(mirror) ?? mirror;
  });
}

export interface WantedWithLayouts extends Wanted {
  readonly layouts: readonly Layout[];
  /** That of the repo which gets new files. */
  readonly layout: Layout;
}

/** `disk`, with folders that list only what leads to the scope or lies in it. */
function narrowedTo(scope: Scope, disk: Disk): Disk {
  return {
    node: (path) => disk.node(path),
    list: (folder) => disk.list(folder).filter(({ name }) => scope.touches(child(folder, name))),
    digest: (file) => disk.digest(file),
    content: (file) => disk.content(file),
    read: (file, limit) => disk.read(file, limit),
  };
}

interface WantedRequest {
  /** Ignore the exclusions. */
  readonly force?: boolean;
  /** Look at these sources alone. That is sound only where no source has a bearing on another's entry. */
  readonly sources?: Scope;
  /** Changes each tree before it is read. */
  readonly adapt?: (tree: Tree) => Tree;
}

/** The paths that this machine leaves alone. */
export function skippedPaths({ config, machinePaths: { userHome } }: Context): Path[] {
  return config.skip.map((path) => expand(userHome, userHome, path));
}

function withoutSkipped(context: Context, wanted: Wanted): Wanted {
  if (context.config.skip.length === 0) return wanted;
  const skipped = scopeOf(skippedPaths(context));
  const isSkipped = skipped.includes;
  return {
    ...wanted,
    isSkipped,
    entries: wanted.entries.filter(({ target }) => !isSkipped(target)),
    folders: wanted.folders.filter((folder) => !isSkipped(folder)),
    removals: wanted.removals?.filter((path) => !skipped.touches(path)),
    privateModes: new Map([...wanted.privateModes].filter(([path]) => !isSkipped(path))),
  };
}

/** What the repos will ask for once the draft has run. What `-U` once placed stays wanted. */
export async function wantedIn(
  context: Context,
  draft: Draft,
  { force, sources, adapt }: WantedRequest = {},
): Promise<WantedWithLayouts> {
  const forced: Path[] = [];
  for (const recorded of draft.record.values()) {
    if (recorded.kind !== "folder" && recorded.forced) forced.push(recorded.source);
  }
  const unmigrated = checkMigrated(context, draft);
  const layouts = await layoutsOf(context, draft);
  const toRead = adapt ? layouts.map((layout) => ({ ...layout, trees: layout.trees.map(adapt) })) : layouts;
  const wanted = await readWanted(sources ? narrowedTo(sources, draft) : draft, toRead, {
    state: context.stateFolder,
    forced: force ? "all" : forced,
  });
  return {
    ...withoutSkipped(context, wanted),
    notices: [...unmigrated, ...wanted.notices],
    layouts,
    layout: layouts.find(({ repo }) => repo === context.repo)!,
  };
}

/** The part of the home that `--package` and `--tag` pick. Undefined if neither is given. */
export function pickedScope(
  { picked, config }: Context,
  draft: Draft,
  { layouts, entries }: WantedWithLayouts,
): Scope | undefined {
  if (picked.packages.length + picked.tags.length === 0) return undefined;
  const all = layouts.flatMap(({ packages }) => packages);
  const externals = layouts.flatMap(({ externals }) => externals);
  const having = (
    kind: string,
    words: readonly string[],
    of: (info: PackageInfo) => readonly string[],
    others: readonly string[] = [],
  ): PackageInfo[] =>
    words.flatMap((word) => {
      const found = all.filter((info) => of(info).includes(word));
      if (found.length === 0 && !others.includes(word)) {
        throw new Failure(
          `there is no ${kind} "${word}"`,
          suggest(word, [...new Set([...all.flatMap(of), ...others])]),
        );
      }
      return found;
    });
  const chosen = [
    ...having("package", picked.packages, ({ name }) => [name]),
    ...having("tag", picked.tags, ({ tags }) => tags, externals.flatMap(({ tags }) => tags)),
  ];
  for (const { name, inactive } of chosen) {
    if (inactive && config.packages[name] !== false) {
      draft.notice({ message: `the package ${name} is not placed here: ${inactive}` });
    }
  }

  const names = new Set(chosen.map(({ name }) => name));
  const wantedNow = new Set(entries.map(({ target }) => target));
  const left = [...draft.record].filter(([target, recorded]) =>
    recorded.kind !== "folder" && !wantedNow.has(target) &&
    chosen.some(({ source }) => source && isWithin(source, recorded.source))
  );
  return scopeOf([
    ...entries.filter((entry) => names.has(entry.package!)).map(({ target }) => target),
    ...left.map(([target]) => target),
    ...externals.filter(({ tags }) => tags.some((tag) => picked.tags.includes(tag))).map(({ target }) =>
      target
    ),
  ]);
}
