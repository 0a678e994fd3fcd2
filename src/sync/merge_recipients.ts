/** Merging where one machine has changed the recipients, and the other has meanwhile written secrets to the old ones. */
import { exportBytes } from "../git/attributes.ts";
import { findBlobs } from "../git/blobs.ts";
import { isRegularFile, type TreeEntry } from "../git/entries.ts";
import { hasPassphrase } from "../source/age/header.ts";
import { sameKeys } from "../source/age/recipient.ts";
import { isAgeSecret } from "../source/age/secret_files.ts";
import { ignoreFailure } from "../system/errors.ts";
import { SIDES } from "./clash.ts";
import type { MergeContext } from "./merge_file.ts";
import type { Sides } from "./merge_paths.ts";

/**
 * New entries for the secrets that `merged` has from a side with other recipients. One that cannot be opened or
 * encrypted here stays as it is, and the plan for the home warns of it.
 */
export async function encryptedToMergedRecipients(
  { checkout, files }: MergeContext,
  merged: string,
  sides: Sides,
): Promise<Map<string, TreeEntry>> {
  const entries = new Map<string, TreeEntry>();
  // A broken manifest is reported by a later stage.
  const manifest = await files.manifestIn(merged).catch(ignoreFailure);
  const recipients = manifest?.secrets?.recipients ?? [];
  if (!manifest || recipients.length === 0) return entries;

  for (const side of SIDES) {
    const { tree, changes } = sides[side];
    const old = (await files.manifestIn(tree).catch(ignoreFailure))?.secrets;
    if (!old || sameKeys(old.recipients ?? [], recipients)) continue;
    const paths = [...changes.keys()].filter((relative) => isAgeSecret(manifest, relative));
    const inMerged = await findBlobs(checkout, merged, paths);
    for (const relative of paths) {
      const entry = changes.get(relative)!.after;
      if (!entry || !isRegularFile(entry) || inMerged.get(relative) !== entry.object) continue;
      const replaces = await exportBytes(checkout, tree, relative, entry);
      if (hasPassphrase(replaces)) continue;
      const text = await files.read({ tree, relative, entry }, { converted: true });
      const object = text &&
        await files.write({ tree: merged, relative }, text, { converted: true, replaces }).catch(
          ignoreFailure,
        );
      if (object) entries.set(relative, { mode: entry.mode, object });
    }
  }
  return entries;
}
