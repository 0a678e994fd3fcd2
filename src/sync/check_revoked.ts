/** Refuses an age secret that is new to the remote, and that a revoked key still opens. */
import { readNotes } from "../apply/notes.ts";
import { readBlob, readBlobs } from "../git/blobs.ts";
import { listCommitsByDate } from "../git/commits.ts";
import type { TreeChange } from "../git/entries.ts";
import type { ScratchCheckout } from "../git/scratch.ts";
import { changesByCommit } from "../git/trees.ts";
import type { Context } from "../manage/context.ts";
import { compareKeys, hasPassphrase } from "../source/age/header.ts";
import { hasKey } from "../source/age/recipient.ts";
import { isAgeSecret } from "../source/age/secret_files.ts";
import type { Notice } from "../source/entry.ts";
import { type Manifest, parseManifest } from "../source/manifest/schema.ts";
import { digestOf } from "../system/bytes.ts";
import { Failure, ignoreFailure, unlessFailure } from "../system/errors.ts";
import { child } from "../system/path.ts";
import { decode } from "../system/text.ts";
import { listed } from "../system/words.ts";
import type { Outgoing, OutgoingFile } from "./outgoing_files.ts";
import { StoredFiles } from "./stored_files.ts";

export interface RevokedCheck {
  readonly files: readonly OutgoingFile[];
  readonly tips: readonly string[];
  /** This machine's work, before it was combined with the remote's. */
  readonly own?: string;
  readonly allowSecrets?: boolean;
}

type Change = TreeChange & { readonly commit: string };

/** What is changed by the commits that one of `heads` has, and none of `others`. */
async function changesUpTo(
  checkout: ScratchCheckout,
  heads: readonly (string | undefined)[],
  others: readonly string[],
): Promise<Change[]> {
  const lists = await Promise.all(
    [...new Set(heads)].map((head) => listCommitsByDate(checkout, head, others)),
  );
  const commits = [...new Set(lists.flat().map(({ id }) => id))];
  return [...await changesByCommit(checkout, commits)].flatMap(([commit, changes]) =>
    changes.map((change) => ({ ...change, commit }))
  );
}

function listsRevokedKey(manifest: Manifest | undefined, recipients: readonly string[]): boolean {
  return manifest?.secrets?.recipients?.some((key) => !hasKey(recipients, key)) ?? false;
}

/** If none was, a key that the manifest does not list was added to a file by hand, and is meant. */
async function wasAnyRevoked(
  checkout: ScratchCheckout,
  history: readonly Change[],
  recipients: readonly string[],
): Promise<boolean> {
  const file = child(checkout.path, "dotfiler.toml");
  const versions = history.flatMap(({ relative, after }) =>
    relative === "dotfiler.toml" ? after?.object ?? [] : []
  );
  const manifests = await Array.fromAsync(
    readBlobs(checkout, versions),
    (bytes) => unlessFailure(() => parseManifest(decode(bytes, file).text, file)),
  );
  return manifests.some((manifest) => listsRevokedKey(manifest, recipients));
}

async function findOpenToRevoked(
  context: Context,
  { checkout, result }: Outgoing,
  { files, tips, own }: RevokedCheck,
): Promise<OutgoingFile[]> {
  const stored = new StoredFiles(checkout, context.machinePaths.identity);
  const manifests = new Map<string, Promise<Manifest | undefined>>();
  // A broken manifest is reported by a later check.
  const manifestIn = (commit: string): Promise<Manifest | undefined> =>
    manifests.getOrInsertComputed(commit, () => stored.manifestIn(commit).catch(ignoreFailure));
  const manifest = await manifestIn(result);
  const recipients = manifest?.secrets?.recipients ?? [];
  if (!manifest || recipients.length === 0) return [];

  // A header does not name an age key. The manifest that a secret was first committed with does, so the commits
  // count as they were before any squash or replay too.
  const unpushed = await changesUpTo(checkout, [result, own, checkout.head], tips);
  const wasMadeForRevoked = async ({ object }: OutgoingFile): Promise<boolean> => {
    const origins = unpushed.filter(({ after }) => after?.object === object);
    for (const { commit } of origins) if (listsRevokedKey(await manifestIn(commit), recipients)) return true;
    return false;
  };
  const leftByUpdate = readNotes(context.store, "open to revoked");
  const [byManifest, byHeader]: [OutgoingFile[], OutgoingFile[]] = [[], []];
  for (const file of files.filter(({ relative }) => isAgeSecret(manifest, relative))) {
    const bytes = await readBlob(checkout, file.object);
    if (hasPassphrase(bytes)) continue;
    if (leftByUpdate.has(digestOf({ bytes })) || await wasMadeForRevoked(file)) byManifest.push(file);
    else if (compareKeys(bytes, recipients)?.unlisted) byHeader.push(file);
  }
  if (byManifest.length + byHeader.length === 0) return [];

  const pushed = await changesUpTo(checkout, tips, []);
  const headersCount = byHeader.length > 0 &&
    await wasAnyRevoked(checkout, [...pushed, ...unpushed], recipients);
  const published = new Set(pushed.map(({ after }) => after?.object));
  return [...byManifest, ...headersCount ? byHeader : []].filter(({ object }) => !published.has(object));
}

/** With `allowSecrets`, it returns a warning in place of the refusal. */
export async function checkRevoked(
  context: Context,
  outgoing: Outgoing,
  check: RevokedCheck,
): Promise<Notice[]> {
  const found = await findOpenToRevoked(context, outgoing, check);
  if (found.length === 0) return [];
  const names = (some: readonly OutgoingFile[]): string =>
    listed([...new Set(some.map(({ relative }) => child(outgoing.checkout.path, relative)))]);
  if (check.allowSecrets) return [{ message: `a revoked key opens what is sent of ${names(found)}` }];
  const anyway = "--allow-secrets sends it as it is";
  const present = found.filter(({ isInResult }) => isInResult);
  if (present.length === 0) {
    throw new Failure(
      `refusing to send a secret that an unpushed commit has encrypted to a revoked key: ${
        names(found)
      }; nothing was changed`,
      `to send your unpushed work as one commit, which that key does not open, run: dotfiler sync --squash; ${anyway}`,
    );
  }
  throw new Failure(
    `refusing to send a secret that is still encrypted to a revoked key: ${
      names(present)
    }; nothing was changed`,
    "run: dotfiler secrets rekey && dotfiler sync --squash; on a machine that cannot read the secrets, use dotfiler update, " +
      `delete that file from the repo, and take in the home's with ingest --encrypt before that sync; ${anyway}`,
  );
}
