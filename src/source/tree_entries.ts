/** From one tree of a repo to its entries. */
import type { Child, Disk } from "../system/disk.ts";
import { below, child, type Path } from "../system/path.ts";
import { listed } from "../system/words.ts";
import type { Entry, Form, Notice } from "./entry.ts";
import { formOf, type Layout, pathInTree, type Recipe, rulesFor, targetIn, type Tree } from "./layout.ts";
import { reservedName } from "./rules.ts";
import { walk } from "./walk.ts";

/** What reading trees adds to, and what it must know. */
export interface TreeReading {
  readonly disk: Disk;
  /** Whether an excluded path is wanted all the same. */
  readonly isForced: (source: Path) => boolean;
  /** dotfiler's state, which a linked folder may have put inside the repo. */
  readonly state?: Path;
  readonly privateModes: Map<Path, number>;
  readonly notices: Notice[];
}

function keptLink(disk: Disk, { keepsLinks, naming }: Tree, source: Path): Form | undefined {
  const node = disk.node(source);
  if (!keepsLinks || node.kind !== "link") return undefined;
  return { kind: "link", to: naming?.linkText?.(source, node.to) ?? node.to, isBare: true };
}

export async function treeEntries(reading: TreeReading, layout: Layout, tree: Tree): Promise<Entry[]> {
  const { disk, privateModes, notices } = reading;
  const { repo, notedModes } = layout;
  const entries: Entry[] = [];
  const toMake: [Entry, Recipe][] = [];

  const isExcluded = (source: Path, isFolder: boolean): boolean => {
    const [rules, relative] = rulesFor(layout, tree, source, isFolder) ?? [];
    return rules?.matches(relative!, isFolder) ?? false;
  };
  const notedMode = (source: Path): number | undefined =>
    notedModes.size === 0 ? undefined : notedModes.get(below(repo, source));

  const add = (source: Path, kind: Child["kind"], excluded: boolean): void => {
    const kept = kind === "link" ? keptLink(disk, tree, source) : undefined;
    const recipe = kind === "folder" || kept ? undefined : tree.recipe?.(source, pathInTree(tree, source));
    const form = kept ?? formOf(tree, source, { isFile: kind === "file" });
    const target = targetIn(tree, source, recipe?.suffix);
    const entry: Entry = {
      target,
      source,
      repo,
      form,
      package: tree.package,
      notedMode: notedMode(source),
      manifestMode: recipe?.mode ?? tree.naming?.fileMode?.(source) ?? tree.perm,
      forced: excluded || undefined,
    };
    if (recipe) toMake.push([entry, recipe]);
    else entries.push(entry);
  };

  /** Behind one link to a folder, every file shows as it is. */
  const inspectWhole = (folder: Path): void => {
    const exposed: string[] = [];
    walk(disk, folder, (source, kind) => {
      if (reservedName(below(repo, source))) return false;
      const mode = notedMode(source) ?? (kind === "file" ? tree.perm : undefined);
      if (mode !== undefined) privateModes.set(source, mode);
      const hidden = isExcluded(source, kind === "folder") ||
        (kind === "file" && tree.recipe?.(source, pathInTree(tree, source)));
      if (hidden) exposed.push(below(folder, source));
      return !hidden;
    });
    if (exposed.length === 0) return;
    notices.push({
      message: `${
        targetIn(tree, folder)
      } is linked whole, so no exclusion, template or secret holds inside it: ${listed(exposed)}`,
      hint: 'mode = "link" places the files one by one',
    });
  };

  const visit = (source: Path, kind: Child["kind"]): boolean => {
    const isTop = source === tree.source;
    if (
      !isTop && (reservedName(below(repo, source)) || source === reading.state || tree.without?.has(source))
    ) return false;
    if (!isTop && tree.naming?.whyLeftOut(source)) return false;
    const excluded = !isTop && isExcluded(source, kind === "folder");
    if (excluded && !reading.isForced(source)) return false;
    if (kind === "unnamable") {
      notices.push({ message: `skipped ${source}: its name is not UTF-8`, hint: "rename it in the repo" });
    } else if (kind === "special") {
      notices.push({ message: `skipped ${source}: it is a socket, a FIFO or a device` });
    } else if (kind !== "folder") add(source, kind, excluded);
    else {
      const mode = (isTop ? tree.dirPerm : undefined) ?? notedMode(source);
      const whole = isTop
        ? tree.placement === "link-dir"
        : tree.placement === "link-children" || tree.linkDirs?.matches(pathInTree(tree, source), true);
      // `dir_perm` is about the target, which is the repo's folder only behind one link.
      const sourceMode = whole ? mode : notedMode(source);
      if (sourceMode !== undefined && source !== repo) privateModes.set(source, sourceMode);
      const targetMode = tree.naming?.folderMode?.(source) ?? mode;
      if (targetMode !== undefined && !whole) privateModes.set(targetIn(tree, source), targetMode);
      if (!whole) return true;
      add(source, kind, excluded);
      inspectWhole(source);
    }
    return false;
  };

  const { kind } = disk.node(tree.source);
  if (kind !== "absent" && visit(tree.source, kind)) walk(disk, tree.source, visit);
  for (const [entry, recipe] of toMake) {
    for (const [inner, form] of await recipe.make()) {
      entries.push({ ...entry, target: child(entry.target, inner), form });
    }
  }
  return entries;
}
