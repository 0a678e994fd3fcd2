/**
 * In a repo with a naming, two folders may stand for one of the home. A merge would make such a pair where one machine has
 * renamed a folder for its mode, and the other has added a file under the old name.
 */
import { foldersAbove, type TreeEntry } from "../git/entries.ts";
import { listTree } from "../git/trees.ts";
import { baseName } from "../system/path.ts";
import type { MergeContext } from "./merge_file.ts";
import type { Sides } from "./merge_paths.ts";

/** The names that a tree has for each folder of the home. */
function namesByTarget(
  paths: Iterable<string>,
  targetOf: (folder: string) => string,
): Map<string, Set<string>> {
  const names = new Map<string, Set<string>>();
  for (const folder of new Set([...paths].flatMap(foldersAbove))) {
    names.getOrInsertComputed(targetOf(folder), () => new Set()).add(baseName(folder));
  }
  return names;
}

/** The edits to `merged` that move such files into one folder. A pair that a side had by itself stays. */
export async function joinedFolders(
  { checkout, files }: MergeContext,
  merged: string,
  base: string | undefined,
  sides: Sides,
): Promise<Map<string, TreeEntry | undefined>> {
  const edits = new Map<string, TreeEntry | undefined>();
  const targetOf = (await files.spellingsIn(merged))?.plainFolder;
  if (!targetOf) return edits;
  const entries = await listTree(checkout, merged);
  const pairs = [...namesByTarget(entries.keys(), targetOf)].filter(([, names]) => names.size > 1);
  if (pairs.length === 0) return edits;

  const [before, ...onSides] = await Promise.all(
    [base, sides.mine.tree, sides.theirs.tree].map(async (tree) =>
      namesByTarget(tree === undefined ? [] : (await listTree(checkout, tree)).keys(), targetOf)
    ),
  );
  const chosen = new Map<string, string>();
  for (const [target, names] of pairs) {
    if (onSides.some((side) => side.get(target)?.size !== 1)) continue;
    // Of two new names, the longer says more of the folder, such as that it is private.
    const [name] = [...names].filter((name) => !before!.get(target)?.has(name)).sort((a, b) =>
      b.length - a.length
    );
    if (name) chosen.set(target, name);
  }
  for (const [path, entry] of entries) {
    const folders = foldersAbove(path).map((folder) => chosen.get(targetOf(folder)) ?? baseName(folder));
    const moved = [...folders, baseName(path)].join("/");
    if (!entries.has(moved) && !edits.has(moved)) edits.set(path, undefined).set(moved, entry);
  }
  return edits;
}
