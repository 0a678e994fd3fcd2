/** Which files one side has renamed, so that the other side's edits can follow them. */
import { isRegularFile, type TreeChange } from "../git/entries.ts";
import { findRenames } from "../git/trees.ts";
import { baseName } from "../system/path.ts";
import type { MergeContext } from "./merge_file.ts";

/** One side of a merge: its tree, and how that differs from the common ancestor's. */
export interface SideChanges {
  readonly tree: string;
  readonly changes: ReadonlyMap<string, TreeChange>;
}

/** Under SHA-1 and SHA-256. One empty file is not the same file as another. */
const EMPTY_BLOBS = [
  "e69de29bb2d1d6434b8b29ae775ad8c2e48c5391",
  "473a0f4c3be8a93681a267e3b1e9a7dcda1185436fe141f7749120a303721813",
];

/** What `ingest --template` and `--encrypt` add to a source's name. */
const ENDINGS = [".tmpl", ".age", ".tmpl.age"];

/** The files that have only got another name for the same target: by a new ending, or by a naming's new spelling. */
async function respelledOn(
  { files }: MergeContext,
  { tree, changes }: SideChanges,
): Promise<Map<string, string>> {
  const added = [...changes.values()].filter(({ before, after }) => !before && isRegularFile(after))
    .map(({ relative }) => relative);
  const respelled = new Map<string, string>();
  if (added.length === 0) return respelled;
  const isAdded = new Set(added);
  const plainFile = (await files.spellingsIn(tree))?.plainFile;
  const addedByTarget = plainFile && Map.groupBy(added, plainFile);
  for (const { relative, after } of changes.values()) {
    if (after) continue;
    const renamed = ENDINGS.map((ending) => relative + ending).find((name) => isAdded.has(name)) ??
      addedByTarget?.get(plainFile!(relative))?.[0];
    if (renamed) respelled.set(relative, renamed);
  }
  return respelled;
}

/** The new path of each of `paths` that the side has renamed or converted. */
export async function renamesOn(
  context: MergeContext,
  base: string,
  side: SideChanges,
  paths: readonly string[],
): Promise<Map<string, string>> {
  const { checkout, files } = context;
  const { tree, changes } = side;
  const renames = new Map<string, string>();
  const removed = paths.filter((path) => changes.get(path)!.after === undefined);
  if (removed.length === 0) return renames;
  const [byGit, respelled] = await Promise.all([
    findRenames(checkout, base, tree),
    respelledOn(context, side),
  ]);
  const taken = new Set(respelled.values());
  const removedByBlob = Map.groupBy(
    [...changes.values()].filter(({ relative, after }) => !after && !respelled.has(relative)),
    ({ before }) => before!.object,
  );

  for (const path of removed) {
    const converted = respelled.get(path);
    if (converted) {
      const version = { tree, relative: converted, entry: changes.get(converted)!.after! };
      const isForeignSecret = converted.endsWith(".age") && await files.recipientsAt(version) === undefined &&
        !path.endsWith(".age");
      // An edit cannot go into a secret that does not open here.
      if (!isForeignSecret && await files.read(version, { converted: true })) renames.set(path, converted);
      continue;
    }
    const [renamed, blob] = [byGit.get(path), changes.get(path)!.before!.object];
    if (renamed === undefined || taken.has(renamed) || EMPTY_BLOBS.includes(blob)) continue;
    // Git cannot tell files with the same bytes apart, except by their names.
    const isCertain = removedByBlob.get(blob)!.length === 1 || baseName(renamed) === baseName(path);
    if (isCertain) renames.set(path, renamed);
  }
  return renames;
}
