/** From the repos to the entries that they ask for. */
import type { Disk } from "../system/disk.ts";
import { ancestors, isWithin, type Path } from "../system/path.ts";
import type { Wanted } from "./entry.ts";
import { type Layout, namingIn, type Tree } from "./layout.ts";
import { type Ranked, resolveOverlaps, withoutRivals } from "./overlaps.ts";
import { readPermissions } from "./permissions.ts";
import type { Rules } from "./rules.ts";
import { treeEntries, type TreeReading } from "./tree_entries.ts";
import { unfilteredFiles } from "./unfiltered.ts";

/** The layout of a repo with no manifest. */
export function mirrorLayout(disk: Disk, repo: Path, home: Path, rules: Rules): Layout {
  const trees: Tree[] = [{ source: repo, target: home, placement: "link" }];
  return {
    repo,
    rules,
    notedModes: readPermissions(disk, repo),
    trees,
    links: [],
    externals: [],
    folders: new Map(),
    packages: [],
    notices: [],
  };
}

export interface WantedOptions {
  /** Sources that are wanted although the rules exclude them. */
  readonly forced?: "all" | readonly Path[];
  readonly state?: Path;
  /** Whether two sources for one target are an error even in a repo with a naming. */
  readonly refusesRivals?: boolean;
}

/** `layouts` has the lowest layer first. */
export async function readWanted(
  disk: Disk,
  layouts: readonly Layout[],
  { forced = [], state, refusesRivals = false }: WantedOptions = {},
): Promise<Wanted> {
  const exempt = forced === "all" ? undefined : new Set(forced.flatMap((path) => [path, ...ancestors(path)]));
  const reading: TreeReading = {
    disk,
    state,
    isForced: (source) => exempt?.has(source) ?? true,
    privateModes: new Map(layouts.flatMap(({ folders }) => [...folders])),
    notices: layouts.flatMap(({ notices }) => notices),
  };
  const groups: Ranked[] = [];
  for (const [layer, layout] of layouts.entries()) {
    for (const tree of layout.trees) {
      const all = await treeEntries(reading, layout, tree);
      const entries = tree.naming && !refusesRivals ? withoutRivals(all) : all;
      groups.push({ rank: [layer, tree.priority ?? 0], entries });
    }
    if (layout.links.length > 0) groups.push({ rank: [layer, 0], entries: layout.links });
  }
  const externals = layouts.some(({ externals }) => externals.length > 0)
    ? await import("./externals/among_entries.ts")
    : undefined;
  // The files of one plain mirror cannot overlap.
  const plain = groups.length === 1 &&
    layouts.every(({ trees, links }) => links.length === 0 && trees.every(({ recipe }) => !recipe));

  const hooksOf: Wanted["hooksOf"] = (entry) => {
    const packages = layouts.find(({ repo }) => repo === entry.repo)?.trees.filter(({ hooks }) => hooks) ??
      [];
    return packages.find((tree) =>
      entry.package === undefined ? isWithin(tree.source, entry.source) : tree.package === entry.package
    )?.hooks?.() ?? [];
  };
  const entries = plain ? groups[0]!.entries : resolveOverlaps(disk, groups);
  reading.notices.push(...layouts.flatMap(({ repo }) => unfilteredFiles(disk, repo, entries)));
  const namings = layouts.flatMap(({ trees }) => trees.flatMap(({ naming }) => naming ?? []));
  const folders = namings.flatMap((naming) => naming.folders?.() ?? []);
  const removals = namings.flatMap((naming) => naming.removals?.() ?? []);
  reading.notices.push(...namings.flatMap(({ problems = [] }) => problems));
  return {
    removals,
    fateOf: ({ repo, source, target }) => namingIn(layouts, repo, source)?.fateOf?.(source, target),
    entries: externals ? externals.withExternals(entries, layouts, reading.notices) : entries,
    privateModes: reading.privateModes,
    folders: [...layouts.flatMap(({ folders }) => [...folders.keys()]), ...folders],
    notices: reading.notices,
    hooksOf,
  };
}
