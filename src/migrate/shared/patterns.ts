/** The patterns that make dotfiler choose the paths that an old tool chose. */
import { type Layout, rulesFor, type Tree } from "../../source/layout.ts";
import { literalPattern, patternsOf, readRules } from "../../source/rules.ts";
import type { Disk } from "../../system/disk.ts";
import { below, child, type Path } from "../../system/path.ts";
import type { Description } from "../description.ts";
import { isFolder } from "./files.ts";
import type { Item } from "./survey.ts";

type Verdict = Pick<Item, "relative" | "isFolder" | "fate" | "inside">;

const MOST_LITERALS = 3;

/** A glob on the names at a package's top, as a pattern. */
export function topPattern(glob: string): string {
  return `/${glob.replace(/\*+/g, "*")}`;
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
  items: readonly Verdict[],
  patterns: readonly string[],
): string[] {
  const rules = readRules(disk, repo, { files: [], patterns: [] });
  const layout: Layout = {
    repo,
    rules,
    notedModes: new Map(),
    trees: [],
    links: [],
    externals: [],
    folders: new Map(),
    packages: [],
    notices: [],
  };
  const list = [...new Set(patterns)];
  const treeNow = (): Tree => ({ source, target: home, placement: "link", ignore: patternsOf(list, "") });
  let tree = treeNow();
  const isExcluded = ({ relative, isFolder }: Verdict): boolean => {
    const [judge, path] = rulesFor(layout, tree, child(source, relative), isFolder) ?? [];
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

/**
 * The same for a tool that is asked only about the paths in `placed`. A pattern that would hide one that it places
 * is dropped, since no rule brings a file back out of an ignored folder.
 */
export function ignoreRulesFor(
  disk: Disk,
  description: Description,
  source: Path,
  placed: ReadonlyMap<Path, boolean>,
  patterns: readonly string[],
): string[] {
  const items = [...placed].map(([path, wanted]): Verdict => ({
    relative: below(source, path),
    isFolder: isFolder(disk, path),
    fate: wanted ? "place" : "skip",
  }));
  const harmless = (list: readonly string[]): boolean => {
    const rules = patternsOf(list, "ignore");
    return !items.some(({ relative, isFolder, fate }) =>
      fate === "place" && rules?.matches(relative, isFolder)
    );
  };
  const kept = harmless(patterns)
    ? patterns
    : patterns.filter((one) => !one.startsWith("!") && harmless([one]));
  return ignoreRules(disk, description, source, items, kept);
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
