/** The files of one dotfile: which of them dotdrop placed, and which are templates. */
import { dotdropDialect } from "../../../source/template/dialects/dotdrop.ts";
import { walk } from "../../../source/walk.ts";
import { type Disk, follow } from "../../../system/disk.ts";
import { baseName, type Path, rebase } from "../../../system/path.ts";
import { glance, isFolder } from "../../shared/files.ts";
import { fnmatch } from "../../shared/python_glob.ts";

export interface Contents {
  readonly files: readonly Path[];
  /** The text of each file that has a tag. */
  readonly templates: ReadonlyMap<Path, string>;
  /** Nested git data, which dotfiler never copies. */
  readonly reserved: readonly Path[];
}

export function contentsOf(disk: Disk, source: Path): Contents {
  const [files, reserved]: [Path[], Path[]] = [[], []];
  if (!isFolder(disk, source)) files.push(source);
  else {
    const real = follow(disk, source);
    walk(disk, real, (found, kind) => {
      const path = rebase(found, real, source);
      if (baseName(path) === ".git") return reserved.push(path), false;
      if (kind !== "folder") files.push(path);
      return true;
    });
  }
  const templates = new Map<Path, string>();
  for (const file of files) {
    const text = glance(disk, file);
    if (dotdropDialect.hasTags(text) && !text.includes("\0")) templates.set(file, text);
  }
  return { files, templates, reserved };
}

/** `instignore` is matched against whole paths, on either side. Each `!` pattern undoes one match. */
export function isIgnored(patterns: readonly string[], target: string, paths: readonly string[]): boolean {
  const weight = (path: string, pattern: string): number => {
    const bare = pattern.replace(/^!/, "");
    return !fnmatch(path, /^[*/]/.test(bare) ? bare : `${target}/${bare}`) ? 0 : bare === pattern ? 1 : -1;
  };
  return paths.some((path) => patterns.reduce((sum, pattern) => sum + weight(path, pattern), 0) > 0);
}

/** The nearest gitignore pattern. */
export function asGitignore(pattern: string): string {
  const [, not, bare = ""] = /^(!?)(.*)$/s.exec(pattern)!;
  if (/^\*\/[^/]+$/.test(bare)) return not + bare.slice(2);
  return not + (bare.startsWith("*/") ? `*${bare}` : /^[*/]/.test(bare) ? bare : `/${bare}`);
}
