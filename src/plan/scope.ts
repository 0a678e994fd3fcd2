import { ancestors, parent, type Path, ROOT } from "../system/path.ts";

/** The part of the home that a command was asked about. */
export interface Scope {
  includes(target: Path): boolean;
  /** Also true of a folder that leads to something included. */
  touches(path: Path): boolean;
}

export const EVERYTHING: Scope = { includes: () => true, touches: () => true };

/** These paths and all that is below them. */
export function scopeOf(paths: Iterable<Path>): Scope {
  const chosen = new Set(paths);
  const above = new Set([...chosen].flatMap((path) => [...ancestors(path)]));
  // Paths come folder by folder, so each folder is looked up once.
  const isInside = new Map<Path, boolean>([[ROOT, false]]);
  const includesFolder = (folder: Path): boolean => {
    if (!isInside.has(folder)) isInside.set(folder, includes(folder));
    return isInside.get(folder)!;
  };
  const includes = (path: Path): boolean => chosen.has(path) || includesFolder(parent(path));
  return { includes, touches: (path) => above.has(path) || includes(path) };
}

export function both(a: Scope, b: Scope | undefined): Scope {
  if (b === undefined) return a;
  return {
    includes: (path) => a.includes(path) && b.includes(path),
    touches: (path) => a.touches(path) && b.touches(path),
  };
}
