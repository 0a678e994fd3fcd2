import { unlessMissing } from "../system/errors.ts";
import { child, type Path } from "../system/path.ts";

/** Removes the folders of a backup that hold nothing any more. True if none is left. */
export function removeEmptyTree(folder: Path): boolean {
  const entries = unlessMissing(() => Array.from(Deno.readDirSync(folder)));
  if (entries === undefined) return true;
  const left = entries.filter((entry) => !entry.isDirectory || !removeEmptyTree(child(folder, entry.name)));
  if (left.length === 0) Deno.removeSync(folder);
  return left.length === 0;
}
