/** Wildcards as Python reads them, for the tools that are written in it. */
import type { Disk } from "../../system/disk.ts";
import { absolute, byText, child, type Path, ROOT } from "../../system/path.ts";
import { childrenOf, isFolder } from "./files.ts";

export function hasWildcard(text: string): boolean {
  return /[*?[]/.test(text);
}

/** As `fnmatch`: a star crosses slashes. */
export function fnmatch(text: string, pattern: string): boolean {
  const source = pattern.replace(/\[(!?)(\]?[^\]]*)\]|[^]/g, (piece, not?: string, set?: string) => {
    if (set) return `[${not ? "^" : ""}${set.replace(/[\\^\]]/g, "\\$&")}]`;
    return piece === "*" ? ".*" : piece === "?" ? "." : RegExp.escape(piece);
  });
  try {
    return new RegExp(`^${source}$`, "s").test(text);
  } catch {
    // A range that runs backwards matches nothing.
    return false;
  }
}

/** As a recursive `glob.glob`: a wildcard passes over names that start with a dot. */
export function glob(disk: Disk, base: Path, pattern: string): Path[] {
  const visit = (path: Path, [part, ...rest]: readonly string[]): Path[] => {
    if (part === undefined) return disk.node(path).kind === "absent" ? [] : [path];
    if (!isFolder(disk, path)) return [];
    if (!hasWildcard(part)) return visit(absolute(path, part), rest);
    const children = childrenOf(disk, path).filter(({ name }) =>
      part.startsWith(".") || !name.startsWith(".")
    );
    if (part !== "**") {
      return children.flatMap(({ name }) => fnmatch(name, part) ? visit(child(path, name), rest) : []);
    }
    const deeper = children.flatMap(({ name, kind }) =>
      kind === "folder"
        ? visit(child(path, name), [part, ...rest])
        : rest.length === 0
        ? [child(path, name)]
        : []
    );
    return [...visit(path, rest), ...deeper];
  };
  return [...new Set(visit(pattern.startsWith("/") ? ROOT : base, pattern.split("/").filter(Boolean)))].sort(
    byText,
  );
}
