/** A repo as trees of files, each with a place in the home. With no manifest there is one: the mirror. */
import type { Disk } from "../system/disk.ts";
import { baseName, below, child, isWithin, type Path } from "../system/path.ts";
import type { DecodedFiles } from "./cache.ts";
import type { Encoder, Entry, FileForm, Form, Hook, Notice } from "./entry.ts";
import type { External } from "./externals/external.ts";
import type { Naming } from "./naming/naming.ts";
import type { Rules } from "./rules.ts";

/** The values of a package's `mode`. In the code, "mode" means permission bits. */
export const PLACEMENTS = ["link", "link-dir", "link-children", "copy", "hardlink"] as const;

/** How one source file becomes real files in the home. */
export interface Recipe extends Pick<FileForm, "origin" | "store" | "isExecutable"> {
  /** The mode that its files must have. */
  readonly mode?: number;
  /** The ending that the source has and the target does not. */
  readonly suffix: string;
  /** For a secret: the source's plain text, and the way back if there is one. */
  readonly cipher?: { open(): Promise<DecodedFiles>; readonly seal?: Encoder };
  /** Forms by their path below the target: `""` but for a file that decodes to a folder. None for an empty template. */
  make(): Promise<ReadonlyMap<string, Form>>;
}

/** A package, or the mirror. */
export interface Tree {
  readonly package?: string;
  /** A folder or a file. */
  readonly source: Path;
  readonly target: Path;
  readonly placement: typeof PLACEMENTS[number];
  /** Among the trees of one repo, the higher one has a target that two want. */
  readonly priority?: number;
  /** Other packages' sources. */
  readonly without?: ReadonlySet<Path>;
  readonly ignore?: Rules;
  readonly linkDirs?: Rules;
  readonly perm?: number;
  readonly dirPerm?: number;
  /** True puts a dot before each top name; a string is a prefix that stands for a dot. */
  readonly dotPrefix?: boolean | string;
  readonly undotted?: Rules;
  /** A link among its files is placed as a link with the same text, and not as a link to it. */
  readonly keepsLinks?: boolean;
  /** With this, its files' names say where they go, and on which machines. */
  readonly naming?: Naming;
  /** Undefined for a file that is simply linked. With `isNew`, the source is about to be written. */
  recipe?(source: Path, relative: string, isNew?: boolean): Recipe | undefined;
  hooks?(): readonly Hook[];
}

export interface PackageInfo {
  readonly name: string;
  readonly tags: readonly string[];
  /** Undefined if it cannot be worked out on this machine. */
  readonly source?: Path;
  /** Why it is not placed here, if it is not. */
  readonly inactive?: string;
  /** Its `when` does not hold here, so switching it on would not help. */
  readonly impossible: boolean;
}

export interface Layout {
  readonly repo: Path;
  readonly rules: Rules;
  /** The noted private modes, by path in the repo. */
  readonly notedModes: ReadonlyMap<string, number>;
  /** Those that are active. */
  readonly trees: readonly Tree[];
  readonly links: readonly Entry[];
  /** Those that are active. */
  readonly externals: readonly External[];
  readonly folders: ReadonlyMap<Path, number>;
  readonly packages: readonly PackageInfo[];
  readonly notices: readonly Notice[];
}

/** A source's path within its tree: what the tree's patterns are matched against. */
export function pathInTree(tree: Tree, source: Path): string {
  return source === tree.source ? baseName(source) : below(tree.source, source);
}

/** The source of another package that `source` lies in, which the tree leaves out. */
export function otherPackageAt(tree: Tree, source: Path): Path | undefined {
  return tree.without?.values().find((other) => other !== tree.source && isWithin(other, source));
}

/** The form of a source that no recipe makes a real file of. */
export function formOf({ placement }: Tree, source: Path, { isFile }: { isFile: boolean }): Form {
  const link = { kind: "link", to: source } as const;
  switch (placement) {
    case "hardlink":
      return isFile ? { kind: "hardlink" } : link;
    case "link":
    case "link-dir":
    case "link-children":
    // Each of its files has a recipe, so this is a link in the repo that leads to no file.
    case "copy":
      return link;
  }
}

export function targetIn(tree: Tree, source: Path, suffix = ""): Path {
  const { dotPrefix, undotted } = tree;
  if (source === tree.source) return tree.target;
  if (tree.naming) return child(tree.target, tree.naming.targetOf(source));
  let relative = below(tree.source, source);
  if (suffix) relative = relative.slice(0, -suffix.length);
  if (typeof dotPrefix === "string") {
    const dotted = (name: string): string =>
      name.startsWith(dotPrefix) && !/^\.?$/.test(name.slice(dotPrefix.length))
        ? `.${name.slice(dotPrefix.length)}`
        : name;
    relative = relative.split("/").map(dotted).join("/");
  } else if (dotPrefix && !relative.startsWith(".") && !undotted?.matches(relative, false)) {
    relative = `.${relative}`;
  }
  return child(tree.target, relative);
}

/** The source that would give `target`, if the tree can give it at all. */
export function sourceIn(tree: Tree, target: Path): Path | undefined {
  if (!isWithin(tree.target, target)) return undefined;
  if (tree.naming) return tree.naming.sourceFor(target);
  const { dotPrefix } = tree;
  const relative = below(tree.target, target);
  const spelled = typeof dotPrefix === "string"
    ? relative.replace(/(?<=^|\/)\./g, () => dotPrefix)
    : dotPrefix
    ? relative.replace(/^\./, "")
    : relative;
  return [spelled, relative].map((name) => child(tree.source, name)).find((source) =>
    targetIn(tree, source) === target
  );
}

/** The rules that decide about a source, and the path to put to them. The package's own come first. */
export function rulesFor(
  { repo, rules }: Layout,
  tree: Tree,
  source: Path,
  isFolder: boolean,
): [Rules, string] | undefined {
  const relative = tree.ignore && pathInTree(tree, source);
  if (relative && tree.ignore!.mentions(relative, isFolder)) return [tree.ignore!, relative];
  // To name a source in the manifest is to want it, even inside a folder that the rules keep out of the mirror.
  if (tree.source !== repo && rules.matches(below(repo, tree.source), true)) return undefined;
  return [rules, below(repo, source)];
}

export function manifestFile(repo: Path): Path {
  return child(repo, "dotfiler.toml");
}

/** Whether it is one of the manifest's `[links]`, or a link of an external. Other links have a source of their own. */
export function isManifestLink({ form, source, repo }: Entry): boolean {
  return form.kind === "link" && source === manifestFile(repo);
}

/** The naming that governs a source of this repo. A package's source has none. */
export function namingIn(layouts: readonly Layout[], repo: Path, source: Path): Naming | undefined {
  const mirror = layouts.find((layout) => layout.repo === repo)?.trees.find(({ naming }) => naming);
  return mirror && !otherPackageAt(mirror, source) ? mirror.naming : undefined;
}

export function hasManifest(disk: Disk, repo: Path): boolean {
  return disk.node(manifestFile(repo)).kind !== "absent";
}
