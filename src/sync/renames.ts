/** Which files one side has renamed, so that the other side's edits can follow them. */
import { isRegularFile, type TreeChange } from "../git/entries.ts";
import { findRenames } from "../git/trees.ts";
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

/** The new path of each of `paths` that the side has renamed or converted. */
export async function renamesOn(
  { checkout, files }: MergeContext,
  base: string,
  { tree, changes }: SideChanges,
  paths: readonly string[],
): Promise<Map<string, string>> {
  const renames = new Map<string, string>();
  const removed = paths.filter((path) => changes.get(path)!.after === undefined);
  if (removed.length === 0) return renames;
  const byGit = await findRenames(checkout, base, tree);

  for (const path of removed) {
    const isAdded = (name: string): boolean =>
      changes.get(name)?.before === undefined && isRegularFile(changes.get(name)?.after);
    const converted = ENDINGS.map((ending) => path + ending).find(isAdded);
    if (converted) {
      const version = { tree, relative: converted, entry: changes.get(converted)!.after! };
      // An edit cannot go into a secret that does not open here.
      if (await files.read(version, { converted: true })) renames.set(path, converted);
    } else if (byGit.has(path) && !EMPTY_BLOBS.includes(changes.get(path)!.before!.object)) {
      renames.set(path, byGit.get(path)!);
    }
  }
  return renames;
}
