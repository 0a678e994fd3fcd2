/** Which package gets a new file, in a repo that does not mirror the home. */
import { ancestors, baseName, below, isWithin, type Path } from "../system/path.ts";
import { treeFor } from "./destination.ts";
import type { Entry } from "./entry.ts";
import { type Layout, otherPackageAt, pathInTree, sourceIn, type Tree } from "./layout.ts";
import { isSharedFolder } from "./shared_folders.ts";

export function hasMirror({ trees }: Layout): boolean {
  return trees.some((tree) => tree.package === undefined);
}

/** Whether a package is for any file of the home, and not for one program's. */
export function isGeneral({ repo }: Layout, { source, package: name = "" }: Tree): boolean {
  return source === repo || /^(home(-\d+)?|dotfiles|common|default|base|shared)$/i.test(name);
}

/** The program that a path in the home seems to be for: `vim` for `.vimrc`, and `git` for `.config/git/ignore`. */
export function programOf(home: Path, target: Path): string | undefined {
  const top = [target, ...ancestors(target, home)].findLast((path) => !isSharedFolder(home, path));
  if (top === undefined) return undefined;
  const name = baseName(top).replace(/^\.+/, "").replace(/\..*/, "").toLowerCase();
  return name.replace(/(?<=.{2})(rc|_?profile|env|config|ignore|_aliases|_logout|_login)$/, "");
}

/** False where the tree has no name of its own for the target, or would link a folder above it whole. */
function placesSingly(tree: Tree, target: Path, isFolder: boolean): boolean {
  const source = sourceIn(tree, target);
  if (source === undefined || otherPackageAt(tree, source)) return false;
  if (source === tree.source) return true;
  if (tree.placement === "link-dir") return false;
  if (tree.placement === "link-children") return !isFolder && !below(tree.source, source).includes("/");
  return !tree.linkDirs?.matches(pathInTree(tree, source), isFolder);
}

/** The packages that have files in each folder. */
function packagesByFolder({ repo }: Layout, entries: readonly Entry[], home: Path): Map<Path, Set<string>> {
  const found = new Map<Path, Set<string>>();
  for (const entry of entries) {
    if (entry.repo !== repo || entry.package === undefined) continue;
    for (const folder of ancestors(entry.target, home)) {
      if (!isSharedFolder(home, folder)) {
        found.getOrInsertComputed(folder, () => new Set()).add(entry.package);
      }
    }
  }
  return found;
}

/**
 * The package with the nearest target; else the one with the file's nearest neighbours; else the one named for its
 * program; else a general one. Undefined if none will do, and in a repo with a mirror, where no choice is needed.
 */
export function packageChooser(
  layout: Layout,
  entries: readonly Entry[],
  home: Path,
): (target: Path, isFolder: boolean) => string | undefined {
  if (hasMirror(layout)) return () => undefined;
  const byFolder = packagesByFolder(layout, entries, home);
  return (target, isFolder) => {
    const nearest = treeFor(layout, home, target);
    if (nearest && placesSingly(nearest, target, isFolder)) return nearest.package;
    if (!isWithin(home, target)) return undefined;
    const fitting = layout.trees.filter((tree) =>
      isWithin(home, tree.target) && placesSingly(tree, target, isFolder)
    );
    const ranked = [
      ...[target, ...ancestors(target, home)].flatMap((folder) =>
        fitting.filter((tree) => byFolder.get(folder)?.has(tree.package!))
      ),
      ...fitting.filter((tree) => tree.package === programOf(home, target)),
      ...fitting.filter((tree) => isGeneral(layout, tree)),
    ];
    return ranked[0]?.package;
  };
}
