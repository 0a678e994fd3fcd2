/** The paths that a package would take in the home. */
import { targetIn, type Tree } from "../../source/layout.ts";
import { literalPattern, patternsOf, readRules, reservedName } from "../../source/rules.ts";
import { walk } from "../../source/walk.ts";
import type { Disk } from "../../system/disk.ts";
import { baseName, below, type Path } from "../../system/path.ts";
import type { PackageDraft } from "../description.ts";
import { goesUnsaid } from "./looks.ts";

export interface Claims {
  readonly claims: Set<Path>;
  /** What its `ignore` must say as well, for it to give the old tool's home. */
  readonly rules: string[];
  /** Why some of its files are left out. */
  readonly problems: string[];
}

export function claimsOf(disk: Disk, repo: Path, source: Path, target: Path, spec: PackageDraft): Claims {
  const found: Claims = { claims: new Set(), rules: [], problems: [] };
  if (spec.mode === "link-dir" || disk.node(source).kind !== "folder") {
    return { ...found, claims: new Set([target]) };
  }
  const tree: Tree = { source, target, placement: spec.mode ?? "link", dotPrefix: spec.dot_prefix };
  const ignored = patternsOf([spec.ignore ?? []].flat(), "ignore");
  const exclusions = readRules(disk, repo, { files: [], patterns: [] });
  const named = source !== repo && exclusions.matches(below(repo, source), true);
  walk(disk, source, (path, kind) => {
    const [relative, inRepo, folder] = [below(source, path), below(repo, path), kind === "folder"];
    if (ignored?.matches(relative, folder)) return false;
    if (reservedName(inRepo)) {
      if (!goesUnsaid(inRepo)) found.problems.push(`dotfiler never places ${inRepo}`);
      return false;
    }
    // The old tool knew nothing of dotfiler's own exclusions.
    if (!named && exclusions.matches(inRepo, folder)) {
      if (exclusions.explain(inRepo, folder).rule?.file !== "built-in") return false;
      found.rules.push(`!${literalPattern(relative)}`);
    }
    if (folder && spec.mode !== "link-children") return true;
    const { suffix = "" } = spec;
    const claim = targetIn(tree, path, path.endsWith(suffix) && baseName(path) !== suffix ? suffix : "");
    if (found.claims.has(claim)) {
      found.rules.push(literalPattern(relative));
      found.problems.push(`${inRepo} has the same target as another file beside it`);
    }
    found.claims.add(claim);
    return false;
  });
  return found;
}
