/**
 * Untracking a file also drops its private mode, and the pattern that made it a shared file. Where the other side's edit
 * has kept the file, those come back: without them it would be placed whole, or readable by all.
 */
import { findBlobs, readBlob, writeBlob } from "../git/blobs.ts";
import { foldersAbove, type TreeEntry } from "../git/entries.ts";
import type { ScratchCheckout } from "../git/scratch.ts";
import { type Manifest, parseManifest } from "../source/manifest/schema.ts";
import { parsePermissions, PERMISSIONS_PATH, withModes } from "../source/permissions.ts";
import { literalPattern } from "../source/rules.ts";
import { unlessFailure } from "../system/errors.ts";
import type { Path } from "../system/path.ts";
import { decode, type Decoded, EMPTY_TEXT, encodeLike } from "../system/text.ts";
import { editToml } from "../system/toml_edit.ts";

/** The path of each, and the one that it had before any rename. */
type KeptFiles = ReadonlyMap<string, string>;

/** The `merged` text with what `keeper`, the text on the side that kept these files, says of them. */
type Restore = (
  merged: Decoded,
  keeper: Decoded,
  kept: KeptFiles,
  file: Path,
) => Uint8Array | undefined;

const restoreModes: Restore = (merged, keeper, kept, file) => {
  const [noted, before] = [parsePermissions(merged.text, file), parsePermissions(keeper.text, file)];
  const lost = new Map<string, number>();
  for (const [path, oldPath] of kept) {
    for (const each of [path, ...foldersAbove(path)]) {
      const mode = before.get(each) ?? (each === path ? before.get(oldPath) : undefined);
      if (mode !== undefined && !noted.has(each)) lost.set(each, mode);
    }
  }
  return lost.size > 0 ? withModes(merged, lost) : undefined;
};

type Lists = Pick<Manifest, "merge" | "block" | "once">;

const restorePatterns: Restore = (merged, keeper, kept, file) => {
  const [manifest, before] = [parseManifest(merged.text, file), parseManifest(keeper.text, file)];
  const names = [...kept.keys()].map((path) => literalPattern(path.replace(/(\.tmpl)?(\.age)?$/, "")));
  // In a package, the pattern starts at the package's folder.
  const namesKeptFile = (pattern: string): boolean =>
    pattern.startsWith("/") && names.some((name) => name.endsWith(pattern));

  let { text } = merged;
  const restoreIn = (table: readonly string[], now: Lists, then: Lists | undefined): void => {
    for (const list of ["merge", "block", "once"] as const) {
      const patterns = now[list] ?? [];
      const lost = then?.[list]?.filter((pattern) => namesKeptFile(pattern) && !patterns.includes(pattern));
      if (lost?.length) text = editToml(text, [...table, list], [...patterns, ...lost]);
    }
  };
  restoreIn([], manifest, before);
  for (const [name, spec] of Object.entries(manifest.packages ?? {})) {
    restoreIn(["packages", name], spec, before.packages?.[name]);
  }
  return text === merged.text ? undefined : encodeLike(merged, text);
};

/** New entries for the `merged` tree. `keeper` is the tree of the side that kept the files. */
export async function rulesOfKeptFiles(
  checkout: ScratchCheckout,
  trees: { readonly merged: string; readonly keeper: string },
  kept: KeptFiles,
): Promise<Map<string, TreeEntry>> {
  const entries = new Map<string, TreeEntry>();
  const restorers = new Map([[PERMISSIONS_PATH, restoreModes], ["dotfiler.toml", restorePatterns]]);
  const inMerged = await findBlobs(checkout, trees.merged, [...restorers.keys()]);
  for (const [relative, object] of await findBlobs(checkout, trees.keeper, [...restorers.keys()])) {
    const mergedObject = inMerged.get(relative);
    if (mergedObject === object) continue;
    const keeper = await readBlob(checkout, object);
    const merged = mergedObject && await readBlob(checkout, mergedObject);
    const file = relative as Path;
    // The check of the result reports a file that cannot be read.
    const bytes = unlessFailure(() =>
      restorers.get(relative)!(merged ? decode(merged, file) : EMPTY_TEXT, decode(keeper, file), kept, file)
    );
    if (bytes) entries.set(relative, { mode: "100644", object: await writeBlob(checkout, bytes) });
  }
  return entries;
}
