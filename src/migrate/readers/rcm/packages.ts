/** One folder that rcm reads (a dotfiles directory, a tag or a host) as packages. */
import { type Disk, nodeBehind, tryFollow } from "../../../system/disk.ts";
import { baseName, below, child, isWithin, type Path } from "../../../system/path.ts";
import type { Description, PackageDraft } from "../../description.ts";
import { ignoreRules, inUse, picking } from "../../shared/patterns.ts";
import { type Fate, type Item, survey, type View } from "../../shared/survey.ts";

/** The shell patterns that hold for one dotfiles directory. */
export interface Globs {
  readonly excludes: readonly string[];
  readonly undotted: readonly string[];
  readonly symlinkDirs: readonly string[];
  readonly copies: readonly string[];
}

export interface RcmFolder {
  readonly source: Path;
  readonly globs: Globs;
  /** A dotfiles directory itself, whose tags, hosts and hooks are not dotfiles. */
  readonly isTop: boolean;
  readonly spec: PackageDraft;
  readonly comment?: string;
}

/** As in a shell's `case`, where a star crosses slashes. */
function caseMatcher(globs: readonly string[]): (text: string) => boolean {
  const piece = (token: string): string => {
    if (token === "*" || token === "?") return token === "*" ? ".*" : ".";
    return /^\[.+\]$/.test(token)
      ? token.replace(/^\[!/, "[^")
      : RegExp.escape(token.replace(/^\\(?=.)/, ""));
  };
  const regexes = globs.flatMap((glob) => {
    try {
      return [new RegExp(`^${glob.replace(/\*+/g, "*").replace(/\\.|\[[^\]]+\]|./gs, piece)}$`, "s")];
    } catch {
      // A range that runs backwards matches nothing in a shell either.
      return [];
    }
  });
  return (text) => regexes.some((regex) => regex.test(text));
}

/** rcm tries a pattern on the name and on the path, which at the top starts with `./`. */
function pathMatcher(globs: readonly string[]): (relative: string) => boolean {
  const matches = caseMatcher(globs);
  return (relative) =>
    matches(baseName(relative)) || matches(relative.includes("/") ? relative : `./${relative}`);
}

/** A pattern that ends in a slash matches nothing in rcm. */
function patternsFor(globs: readonly string[]): string[] {
  return globs.filter((glob) => !glob.endsWith("/")).map((glob) =>
    glob.replace(/^\.\//, "/").replace(/^\*\//, "**/").replace(/^[#!]/, "\\$&")
  );
}

export function addRcmFolder(disk: Disk, description: Description, folder: RcmFolder): void {
  const { repo, home } = description;
  const { globs, isTop, spec } = folder;
  const [isExcluded, isWhole] = [pathMatcher(globs.excludes), pathMatcher(globs.symlinkDirs)];
  const [isUndotted, isCopy] = [caseMatcher(globs.undotted), caseMatcher(globs.copies)];
  const targetOf = (path: string): Path => child(home, isUndotted(path.split("/")[0]!) ? path : `.${path}`);
  const fateOf = (path: string): Fate => {
    const { kind } = nodeBehind(disk, child(folder.source, path));
    const isMeta = isTop && /^(hooks$|(tag|host)-)/.test(path);
    if (kind === "absent" || isMeta || baseName(path).startsWith(".") || isExcluded(path)) return "skip";
    return kind === "folder" && isWhole(path) ? "all" : "place";
  };

  /** Adds the package for `source`, which rcm reaches as `prefix`. */
  const add = (source: Path, prefix: string, trail: readonly Path[]): Item[] => {
    const pathOf = (relative: string): string => prefix ? `${prefix}/${relative}` : relative;
    const entered: [path: string, real: Path][] = [];
    const view: View = {
      source,
      targetOf: (relative) => targetOf(pathOf(relative)),
      fateOf(relative, kind) {
        const [fate, link] = [fateOf(pathOf(relative)), child(source, relative)];
        if (kind !== "link" || fate !== "place" || nodeBehind(disk, link).kind !== "folder") return fate;
        // rcm goes into a link to a folder, where dotfiler would place the link.
        const real = tryFollow(disk, link)!;
        if (isWithin(repo, real) && ![...trail, link].some((path) => isWithin(real, path))) {
          entered.push([pathOf(relative), real]);
        } else {
          description.omit(
            source,
            relative,
            "this link to a folder leads out of the repo, or in a circle",
          );
        }
        return "skip";
      },
    };
    const items = survey(disk, description, view);
    const placed = items.filter(({ fate }) => fate !== "skip");
    const copied = (item: Item): boolean => isCopy(pathOf(item.inside ?? item.relative));
    const skipped = items.filter(({ fate }) => fate === "skip");
    const excludes = patternsFor(globs.excludes);
    const own = isTop && !prefix ? ["/hooks", "/tag-*", "/host-*", ...excludes] : inUse(excludes, skipped);
    const isUndottedHere = (glob: string): boolean =>
      placed.some(({ relative }) => !relative.includes("/") && caseMatcher([glob])(relative));
    description.addPackage(prefix || (source === repo ? "dotfiles" : below(repo, source)), {
      source: description.source(source),
      ...prefix ? { target: description.target(targetOf(prefix)) } : {
        dot_prefix: true,
        undotted: globs.undotted.filter(isUndottedHere).map((glob) => `/${glob}`),
      },
      ...spec,
      link_dirs: picking(
        patternsFor(globs.symlinkDirs),
        placed.filter(({ isFolder, inside }) => isFolder && inside === undefined),
        (item) => item.fate === "all" && !copied(item),
      ),
      copy: picking(patternsFor(globs.copies), placed.filter(({ isFolder }) => !isFolder), copied),
      ignore: ignoreRules(disk, description, source, items, [".*", ...own]),
    }, prefix ? `rcm reaches this folder as ${prefix}.` : folder.comment);
    for (const [path, real] of entered) add(real, path, [...trail, source, real]);
    return items;
  };

  const items = add(folder.source, "", []);
  if (folder.source !== repo) return;
  // A package's source drops out of a package of the whole repo, so its first place needs a package too.
  const packages = Object.entries(description.manifest.packages!);
  const sources = new Set(packages.map(([name, { source }]) => source ?? name));
  for (const { source, relative, target, fate, isFolder, inside } of items) {
    if (!isFolder || fate === "skip" || inside || !sources.has(description.source(source)!)) continue;
    if (fate === "place") add(source, relative, []);
    else {
      const whole = { source: description.source(source), target: description.target(target) };
      description.addPackage(relative, { ...whole, ...spec, mode: "link-dir" });
    }
  }
}
