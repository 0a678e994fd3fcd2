/** Another tool's choice of files, as a package's `ignore`. */
import { literalPattern, patternsOf, readRules } from "../../source/rules.ts";
import type { Disk } from "../../system/disk.ts";
import { below, type Path } from "../../system/path.ts";
import { isFolder } from "./files.ts";

/**
 * `placed` says of each path in `source` whether the tool placed it. Of `patterns`, which also cover files to
 * come, those are kept that hide no such path; what they miss is then named path by path.
 */
export function exactIgnores(
  disk: Disk,
  repo: Path,
  source: Path,
  placed: ReadonlyMap<Path, boolean>,
  patterns: readonly string[],
): string[] {
  const paths = [...placed].map(([path, wanted]) => ({
    path,
    wanted,
    name: below(source, path),
    folder: isFolder(disk, path),
  }));
  const harmless = (list: readonly string[]): boolean => {
    const rules = patternsOf(list, "ignore");
    return !paths.some(({ name, folder, wanted }) => wanted && rules?.matches(name, folder));
  };
  const kept = harmless(patterns)
    ? patterns
    : patterns.filter((one) => !one.startsWith("!") && harmless([one]));
  const [own, usual] = [patternsOf(kept, "ignore"), readRules(disk, repo, { files: [], patterns: [] })];
  const named = paths.flatMap(({ path, name, folder, wanted }) => {
    if (wanted) return usual.matches(below(repo, path), folder) ? [`!${literalPattern(name)}`] : [];
    return own?.matches(name, folder) ? [] : [literalPattern(name)];
  });
  return [...kept, ...named];
}
