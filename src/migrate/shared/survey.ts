/** What an old tool does with each path of a folder today, and the patterns that make dotfiler do the same. */
import { judgeOf, type Layout, type Tree } from "../../source/layout.ts";
import { literalPattern, patternsOf, readRules, reservedName } from "../../source/rules.ts";
import { walk } from "../../source/walk.ts";
import type { Child, Disk } from "../../system/disk.ts";
import { abbreviate, below, child, type Path } from "../../system/path.ts";
import type { Description } from "../description.ts";

/** `all` is for a folder in which everything shows, as it does behind one link. */
export type Fate = "skip" | "place" | "all";

export interface Item {
  readonly source: Path;
  readonly relative: string;
  readonly target: Path;
  readonly isFolder: boolean;
  readonly fate: Fate;
  /** The `all` folder that it lies in. */
  readonly inside?: string;
}

/** A folder as an old tool sees it. */
export interface View {
  readonly source: Path;
  targetOf(relative: string): Path;
  fateOf(relative: string, kind: Child["kind"]): Fate;
}

const MOST_LITERALS = 3;

/** Every path that the old tool looks at, folders before what they hold. */
export function survey(disk: Disk, description: Description, view: View): Item[] {
  const { repo, home } = description;
  const items: Item[] = [];
  const taken = new Map<Path, Item>();
  let whole: string | undefined;
  walk(disk, view.source, (source, kind) => {
    const relative = below(view.source, source);
    const isFolder = kind === "folder";
    const inside = whole !== undefined && relative.startsWith(`${whole}/`) ? whole : undefined;
    let fate = inside === undefined ? view.fateOf(relative, kind) : "place";
    if (reservedName(below(repo, source))) {
      const goesUnsaid = fate === "skip" || /^(\.git|dotfiler\.toml)$/.test(below(repo, source));
      if (!goesUnsaid && inside === undefined) {
        description.omit(view.source, relative, "dotfiler never places this name");
      }
      return false;
    }
    const target = view.targetOf(relative);
    const rival = taken.get(target);
    if (fate !== "skip" && rival && !(rival.isFolder && isFolder)) {
      description.omit(view.source, relative, `${rival.relative} gives ${abbreviate(home, target)} already`);
      fate = "skip";
    }
    const item = { source, relative, target, isFolder, fate, inside };
    items.push(item);
    if (fate !== "skip") taken.set(target, item);
    if (fate === "all") whole = relative;
    return fate !== "skip";
  });
  return items;
}

/** Those of the patterns that match any of the items. */
export function inUse(patterns: readonly string[], items: readonly Item[]): string[] {
  return patterns.filter((pattern) => {
    const rules = patternsOf([pattern], "")!;
    return items.some(({ relative, isFolder }) => rules.matches(relative, isFolder));
  });
}

/**
 * A package's `ignore`: the patterns, which need only be near the old tool's, and then a rule for each path on which
 * dotfiler would still differ from it. That includes the paths that dotfiler's own exclusions take.
 */
export function ignoreRules(
  disk: Disk,
  { repo, home }: Description,
  source: Path,
  items: readonly Item[],
  patterns: readonly string[],
): string[] {
  const rules = readRules(disk, repo, { files: [], patterns: [] });
  const layout: Layout = {
    repo,
    rules,
    modes: new Map(),
    trees: [],
    links: [],
    folders: new Map(),
    packages: [],
    notices: [],
  };
  const list = [...new Set(patterns)];
  const treeNow = (): Tree => ({ source, target: home, mode: "link", ignore: patternsOf(list, "") });
  let tree = treeNow();
  const isExcluded = ({ relative, isFolder }: Item): boolean => {
    const [judge, path] = judgeOf(layout, tree, child(source, relative), isFolder) ?? [];
    return judge?.matches(path!, isFolder) ?? false;
  };
  const contents = Map.groupBy(items, ({ inside }) => inside);
  for (const item of items) {
    const literal = literalPattern(item.relative);
    const skipped = item.fate === "skip";
    if (isExcluded(item) !== skipped) {
      list.push(skipped ? literal : `!${literal}`);
      // Only a folder that comes back changes the verdict on other paths.
      if (item.isFolder && !skipped) tree = treeNow();
    }
    if (
      item.fate === "all" && (contents.get(item.relative) ?? []).filter(isExcluded).length > MOST_LITERALS
    ) {
      list.push(`!${literal}/**`);
      tree = treeNow();
    }
  }
  return list;
}

/** The patterns if they pick just the chosen items, or else the paths of those. */
export function picking(
  patterns: readonly string[],
  items: readonly Item[],
  isChosen: (item: Item) => boolean,
): string[] {
  const used = inUse(patterns, items);
  const rules = patternsOf(used, "");
  const agree = items.every((item) =>
    (rules?.matches(item.relative, item.isFolder) ?? false) === isChosen(item)
  );
  return agree ? used : items.filter(isChosen).map(({ relative }) => literalPattern(relative));
}
