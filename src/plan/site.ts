/** Where a target really lands, and whether we may write there. */
import { type Disk, tryFollow } from "../system/disk.ts";
import { baseName, child, isWithin, parent, type Path, ROOT } from "../system/path.ts";
import type { Ground } from "./draft.ts";

export interface Site {
  /** The target with the links among its folders resolved. */
  readonly place: Path;
  /** A file or a dead link that stands where one of its folders should be. */
  readonly obstacle?: Path;
}

function folderSite(disk: Pick<Disk, "node">, folder: Path): Site {
  if (folder === ROOT) return { place: ROOT };
  const site = siteOf(disk, folder);
  const { kind } = disk.node(site.place);
  if (site.obstacle !== undefined || kind === "folder" || kind === "absent") return site;
  const real = kind === "link" ? tryFollow(disk, site.place) : undefined;
  return real && disk.node(real).kind === "folder" ? { place: real } : { ...site, obstacle: site.place };
}

export function siteOf(disk: Pick<Disk, "node">, target: Path): Site {
  const { place, obstacle } = folderSite(disk, parent(target));
  return { place: child(place, baseName(target)), obstacle };
}

/** `siteOf` for a run of targets in path order, which mostly share a folder. */
export function siteFinder(disk: Disk): (target: Path) => Site {
  let folder: Path | undefined;
  let site: Site;
  return (target) => {
    // An obstacle may have been cleared since the last call.
    if (folder !== parent(target) || site.obstacle) site = folderSite(disk, folder = parent(target));
    if (site.place === folder) return { place: target, obstacle: site.obstacle };
    return { place: child(site.place, baseName(target)), obstacle: site.obstacle };
  };
}

/** Every folder and link that finding the site of `target` goes through. */
function pathsOnTheWay(disk: Disk, target: Path): Path[] {
  const paths: Path[] = [];
  const node: Disk["node"] = (path) => {
    paths.push(path);
    return disk.node(path);
  };
  siteOf({ node }, target);
  return paths;
}

type Claim = Site & { readonly target: Path };

/**
 * Finds the earlier target that has this one's place, or is reached by way of it. Only a linked folder
 * can bring that about, so most runs keep no list.
 */
export function rivalFinder(
  disk: Disk,
  earlier: readonly (Claim & { state: string })[],
): (claim: Claim) => Claim | undefined {
  let claims: Map<Path, Claim> | undefined;
  return (claim) => {
    const { place, target } = claim;
    if (claims === undefined && place === target) return undefined;
    claims ??= new Map(earlier.filter(({ state }) => state !== "stale").map((other) => [other.place, other]));
    const rival = claims.get(place);
    claims.set(place, rival ?? claim);
    for (const path of place === target ? [] : pathsOnTheWay(disk, target)) claims.getOrInsert(path, claim);
    return rival;
  };
}

export function repoHolding({ repos }: Ground, place: Path): Path | undefined {
  return repos.find((repo) => isWithin(repo, place));
}

/** Why the home's side of a plan must not touch `place`, if it must not. */
export function offLimits(ground: Ground, place: Path): string | undefined {
  if (repoHolding(ground, place)) return `it leads into the repo, to ${place}`;
  if (isWithin(ground.state, place)) return "it is inside dotfiler's own state";
  if (isWithin(place, ground.state)) return "it holds dotfiler's own state";
  if (isWithin(place, ground.home)) return "it holds the home";
  return ground.repos.some((repo) => isWithin(place, repo)) ? "it holds the repo" : undefined;
}
