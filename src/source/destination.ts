/** Where in a repo a file of the home would go. */
import { ancestors, below, child, isWithin, type Path } from "../system/path.ts";
import type { Entry, Form, Notice } from "./entry.ts";
import { formOf, type Layout, otherPackageAt, pathInTree, rulesFor, sourceIn, type Tree } from "./layout.ts";
import type { NewFile } from "./naming/naming.ts";
import { reservedName, type Verdict } from "./rules.ts";

export interface Destination extends Verdict {
  /** What the file would be once it is in. */
  readonly entry: Entry;
  /** The name that no rule can bring back. */
  readonly reserved?: string;
}

export interface DestinationOptions extends NewFile {
  /** The package to put it in. By default, the one with the nearest target, or else the mirror. */
  readonly package?: string;
  /** An ending for the source, which makes it a template or a secret. */
  readonly suffix?: string;
  /** For a tracked file that gets a new source: whether `unlink` would have left it. */
  readonly wasFound?: boolean;
}

export function treeFor({ trees }: Layout, home: Path, target: Path, name?: string): Tree | undefined {
  // Many packages may have the whole home as their target, so none of them is the obvious one.
  const isForAllOfHome = (tree: Tree): boolean => isWithin(home, target) && isWithin(tree.target, home);
  const fits = (tree: Tree): boolean =>
    name === undefined ? tree.package === undefined || !isForAllOfHome(tree) : tree.package === name;
  return trees.filter((tree) => fits(tree) && isWithin(tree.target, target)).sort((a, b) =>
    b.target.length - a.target.length
  )[0];
}

export function destinationOf(
  layout: Layout,
  home: Path,
  target: Path,
  isFolder: boolean,
  destinationOptions: DestinationOptions = {},
): Destination | Notice {
  const { repo } = layout;
  const tree = treeFor(layout, home, target, destinationOptions.package);
  const plain = tree && sourceIn(tree, target);
  if (!tree || !plain) {
    if (destinationOptions.package) {
      return {
        message: `the package ${destinationOptions.package} cannot place that path`,
        hint: "leave --package out, or check its target in dotfiler.toml",
      };
    }
    if (!isWithin(home, target)) {
      return {
        message: `it is outside the home, ${home}`,
        hint: "give a package in dotfiler.toml an absolute target",
      };
    }
    return {
      message: "the repo does not mirror the home, and no package has that path",
      hint: "name one with --package",
    };
  }
  const { suffix = "", wasFound } = destinationOptions;
  const source = tree.naming?.sourceFor(target, destinationOptions) ??
    (isFolder || plain === tree.source ? plain : plain + suffix) as Path;
  const placedAt = tree.naming && !isFolder ? child(home, tree.naming.targetOf(source)) : target;
  if (placedAt !== target) {
    return {
      message: `the repo would place a file of that name at ${placedAt}`,
      hint: "move it to that path, and take it in there",
    };
  }
  const leftOut = [source, ...ancestors(source, tree.source)].values().map((path) =>
    tree.naming?.whyLeftOut(path)
  ).find(Boolean);
  if (leftOut) {
    return { message: `the repo would not place it here: ${leftOut}`, hint: "change that in the repo first" };
  }
  const taken = otherPackageAt(tree, source);
  if (taken) {
    return {
      message: `${taken} is a package's source, which is left out of the mirror`,
      hint: "name another package, or a new one, with --package",
    };
  }

  const recipe = isFolder ? undefined : tree.recipe?.(source, pathInTree(tree, source), true);
  if (recipe && !tree.naming && recipe.suffix !== suffix) {
    return {
      message: `in the repo, the ending ${recipe.suffix} would be dropped from its name`,
      hint: "rename it",
    };
  }
  const form: Form = recipe
    ? {
      kind: "file",
      origin: recipe.origin,
      store: recipe.store,
      isExecutable: recipe.isExecutable,
      wasFound,
    }
    : formOf(tree, source, { isFile: !isFolder });
  const [rules, relative] = (source !== tree.source && rulesFor(layout, tree, source, isFolder)) || [];
  return {
    entry: { target, source, repo, form, package: tree.package, manifestMode: recipe?.mode ?? tree.perm },
    reserved: reservedName(below(repo, source)),
    ...rules?.explain(relative!, isFolder) ?? { excluded: false },
  };
}
