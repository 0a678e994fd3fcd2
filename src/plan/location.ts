/** Where a target really lands, and whether we may write there. */
import { type Disk, tryFollow } from "../system/disk.ts";
import { baseName, child, isWithin, parent, type Path, ROOT } from "../system/path.ts";
import type { PlanContext } from "./draft.ts";

export interface Location {
  /** The target with the links among its folders resolved. */
  readonly realPath: Path;
  /** A file or a dead link that stands where one of its folders should be. */
  readonly obstacle?: Path;
}

function folderLocation(disk: Pick<Disk, "node">, folder: Path): Location {
  if (folder === ROOT) return { realPath: ROOT };
  const location = locationOf(disk, folder);
  const { kind } = disk.node(location.realPath);
  if (location.obstacle !== undefined || kind === "folder" || kind === "absent") return location;
  const real = kind === "link" ? tryFollow(disk, location.realPath) : undefined;
  return real && disk.node(real).kind === "folder"
    ? { realPath: real }
    : { ...location, obstacle: location.realPath };
}

export function locationOf(disk: Pick<Disk, "node">, target: Path): Location {
  const { realPath, obstacle } = folderLocation(disk, parent(target));
  return { realPath: child(realPath, baseName(target)), obstacle };
}

/** `locationOf` for a run of targets in path order, which mostly share a folder. */
export function locationFinder(disk: Disk): (target: Path) => Location {
  let folder: Path | undefined;
  let location: Location;
  return (target) => {
    // An obstacle may have been cleared since the last call.
    if (folder !== parent(target) || location.obstacle) {
      folder = parent(target);
      location = folderLocation(disk, folder);
    }
    if (location.realPath === folder) return { realPath: target, obstacle: location.obstacle };
    return { realPath: child(location.realPath, baseName(target)), obstacle: location.obstacle };
  };
}

export function repoHolding({ repos }: PlanContext, realPath: Path): Path | undefined {
  return repos.find((repo) => isWithin(repo, realPath));
}

/** Why the home's side of a plan must not touch `realPath`, if it must not. */
export function offLimits(context: PlanContext, realPath: Path): string | undefined {
  if (repoHolding(context, realPath)) return `it leads into the repo, to ${realPath}`;
  if (isWithin(context.stateFolder, realPath)) return "it is inside dotfiler's own state";
  if (isWithin(realPath, context.stateFolder)) return "it holds dotfiler's own state";
  if (isWithin(realPath, context.home)) return "it holds the home";
  return context.repos.some((repo) => isWithin(realPath, repo)) ? "it holds the repo" : undefined;
}
