/** The folders in which many programs keep their files, so that one file there says nothing about its neighbours. */
import { below, isWithin, type Path } from "../system/path.ts";

const SHARED = new Set([
  ".config",
  ".cache",
  ".local",
  ".local/share",
  ".local/state",
  ".local/lib",
  "Library",
  "Library/Application Support",
  "Library/Preferences",
]);

export function isSharedFolder(home: Path, folder: Path): boolean {
  return isWithin(folder, home) || (isWithin(home, folder) && SHARED.has(below(home, folder)));
}
