/** A link with `glob: true`, as packages. */
import type { Disk } from "../../../system/disk.ts";
import { absolute, below, child, isWithin, type Path } from "../../../system/path.ts";
import type { Description, PackageDraft } from "../../description.ts";
import { isFile, isFolder } from "../../shared/files.ts";
import { ignoreRulesFor } from "../../shared/patterns.ts";
import { glob, hasWildcard } from "../../shared/python_glob.ts";

export interface Matches {
  /** The pattern's last folder before a wildcard. */
  readonly top: Path;
  readonly tail: string;
  /** Every match, and whether `exclude` left it in. */
  readonly found: ReadonlyMap<Path, boolean>;
}

export function matchesOf(disk: Disk, base: Path, pattern: string, excludes: readonly string[]): Matches {
  const matching = (text: string): Path[] =>
    glob(disk, base, text).filter((path) => !text.includes("**") || text.endsWith("/") || isFile(disk, path));
  const parts = pattern.replace(/\/+$/, "").split("/");
  const first = parts.findIndex(hasWildcard);
  const excluded = new Set(excludes.flatMap(matching));
  return {
    top: absolute(base, parts.slice(0, first).join("/") || "."),
    tail: parts.slice(first).join("/"),
    found: new Map(matching(parts.join("/")).map((path) => [path, !excluded.has(path)])),
  };
}

/** One package for the folder, which then covers files to come too. Undefined where the pattern is too particular. */
export function asOnePackage(
  disk: Disk,
  description: Description,
  { top, tail, found }: Matches,
  prefix: string,
): PackageDraft | undefined {
  const { repo } = description;
  const fits = ["*", "**", "**/*"].includes(tail) && ["", "."].includes(prefix);
  if (!fits || top === repo || !isWithin(repo, top) || !isFolder(disk, top)) return undefined;
  return {
    mode: tail === "*" ? "link-children" : undefined,
    dot_prefix: prefix === "." || undefined,
    ignore: ignoreRulesFor(disk, description, top, found, [tail === "*" ? "/.*" : ".*"]),
  };
}

export function linkPathOfMatch(linkPath: Path, { top }: Matches, prefix: string, path: Path): Path {
  return child(linkPath, prefix + below(top, path));
}
