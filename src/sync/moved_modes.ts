/** Private modes are noted by path, so a file that `git mv` renamed would reach other machines readable by all. */
import { findBlobs, readBlob, writeBlob } from "../git/blobs.ts";
import { makeCommit } from "../git/commits.ts";
import type { ScratchCheckout } from "../git/scratch.ts";
import { editTree, findRenames } from "../git/trees.ts";
import { parsePermissions, PERMISSIONS_PATH, permissionsFile, withModes } from "../source/permissions.ts";
import { ignoreFailure } from "../system/errors.ts";
import { decode } from "../system/text.ts";

/** The notes to set, and where undefined to drop, for these renames. A folder's note follows its files. */
function carriedNotes(
  noted: ReadonlyMap<string, number>,
  renames: Iterable<[string, string]>,
): Map<string, number | undefined> {
  const changes = new Map<string, number | undefined>();
  for (const [oldPath, newPath] of renames) {
    const [from, to] = [oldPath.split("/"), newPath.split("/")];
    if (noted.has(oldPath) && !noted.has(newPath)) {
      changes.set(newPath, noted.get(oldPath)).getOrInsert(oldPath, undefined);
    }
    // Upward, for as long as the names below are the same.
    while (from.length > 1 && to.length > 1 && from.pop() === to.pop()) {
      const [oldFolder, newFolder] = [from.join("/"), to.join("/")];
      if (noted.has(oldFolder) && !noted.has(newFolder)) changes.set(newFolder, noted.get(oldFolder));
    }
  }
  return changes;
}

/** `result`, or a commit on top of it in which the notes have followed the renames since each of `origins`. */
export async function withMovedModes(
  checkout: ScratchCheckout,
  result: string,
  origins: readonly string[],
  sign: boolean,
): Promise<string> {
  const renames = (await Promise.all(origins.map((origin) => findRenames(checkout, origin, result)))).flatMap(
    (found) => [...found],
  );
  const object = renames.length > 0 &&
    (await findBlobs(checkout, result, [PERMISSIONS_PATH])).get(PERMISSIONS_PATH);
  if (!object) return result;
  const file = permissionsFile(checkout.path);
  let bytes: Uint8Array;
  try {
    const original = decode(await readBlob(checkout, object), file);
    const changes = carriedNotes(parsePermissions(original.text, file), renames);
    if (changes.size === 0) return result;
    bytes = withModes(original, changes);
  } catch (error) {
    // The check of the result reports a file that cannot be read.
    return ignoreFailure(error) ?? result;
  }
  const entry = { mode: "100644", object: await writeBlob(checkout, bytes) };
  const tree = await editTree(checkout, result, new Map([[PERMISSIONS_PATH, entry]]));
  return (await makeCommit(checkout, {
    tree,
    parents: [result],
    from: { message: "Keep renamed files private" },
    sign,
  })).id;
}
