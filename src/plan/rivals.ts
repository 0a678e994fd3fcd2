/** Two targets that need one real path. The earlier keeps it. */
import type { Disk } from "../system/disk.ts";
import { foldName, type Path } from "../system/path.ts";
import { areOnePath } from "../system/spelling.ts";
import { Draft } from "./draft.ts";
import { locationOf } from "./location.ts";
import type { ManagedPath } from "./states.ts";

/** Every folder and link that finding the location of `target` goes through. */
function pathsOnTheWay(disk: Disk, target: Path): Path[] {
  const paths: Path[] = [];
  const node: Disk["node"] = (path) => {
    paths.push(path);
    return disk.node(path);
  };
  locationOf({ node }, target);
  return paths;
}

/**
 * Finds the earlier target that has this one's real path, or is reached by way of it. Only a linked folder
 * can bring that about, so most runs keep no list.
 */
function linkedFolderRivalFinder(
  disk: Disk,
  earlier: readonly ManagedPath[],
): (target: Path, realPath: Path) => Path | undefined {
  /** The target that needs each real path. */
  let claims: Map<Path, Path> | undefined;
  return (target, realPath) => {
    if (claims === undefined && realPath === target) return undefined;
    claims ??= new Map(
      earlier.filter(({ state }) => state.kind !== "stale").map((other) => [other.realPath, other.target]),
    );
    const rival = claims.get(realPath);
    claims.set(realPath, rival ?? target);
    for (const path of realPath === target ? [] : pathsOnTheWay(disk, target)) {
      claims.getOrInsert(path, target);
    }
    return rival;
  };
}

/** For targets in path order: why one cannot have its real path, if it has a rival. */
export function rivalFinder(
  draft: Draft,
  earlier: readonly ManagedPath[],
): (target: Path, realPath: Path) => string | undefined {
  const byLinkedFolder = linkedFolderRivalFinder(draft, earlier);
  const firstSpellings = new Map<string, Path>();
  return (target, realPath) => {
    const rival = byLinkedFolder(target, realPath);
    if (rival !== undefined) return `a linked folder makes ${rival} need the same place`;
    const first = firstSpellings.getOrInsert(foldName(realPath), realPath);
    const isTwin = first !== realPath && areOnePath(draft.base, first, realPath);
    return isTwin ? `this file system ignores case, which makes ${first} need the same place` : undefined;
  };
}
