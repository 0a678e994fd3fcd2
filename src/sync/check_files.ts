/** Refuses a secret in plain text in any outgoing commit, and conflict markers in the result. */
import { findBlobs, readBlob, readBlobs } from "../git/blobs.ts";
import { isRegularFile, type TreeChange } from "../git/entries.ts";
import type { ScratchCheckout } from "../git/scratch.ts";
import { listTree } from "../git/trees.ts";
import { allowSecrets, type FoundSecret, withoutAllowed } from "../manage/allowed_secrets.ts";
import type { Context } from "../manage/context.ts";
import { CREDENTIAL_FILE, findSecrets } from "../source/secret_guard.ts";
import { Failure } from "../system/errors.ts";
import { child, type Path } from "../system/path.ts";
import { inspect } from "../system/real_disk.ts";
import { listed, shellQuote } from "../system/words.ts";
import { hasConflictMarkers } from "./clash.ts";
import { HOLDS_VAULT_VALUE, type HomeSecrets } from "./home_secrets.ts";
import type { Outgoing, OutgoingFile } from "./outgoing_files.ts";
import { contentBehind, type Exposure, isFilterSetUp, SecretFinder } from "./secret_finder.ts";

type Secret = OutgoingFile & FoundSecret & Exposure;

/** What the remote has already, or a secret of the same kind in the same file, was let in on purpose. */
async function notPublishedYet(
  { checkout, tip }: Outgoing,
  secrets: readonly Secret[],
  inHome: HomeSecrets,
): Promise<Secret[]> {
  if (tip === undefined || secrets.length === 0) return [...secrets];
  const published = await listTree(checkout, tip);
  const objects = new Set([...published.values()].map(({ object }) => object));
  const hadThatKind = async (secret: Secret): Promise<boolean> => {
    const old = published.get(secret.relative);
    if (!isRegularFile(old)) return false;
    if (secret.kind === "encrypted now") return published.has(secret.secret);
    const bytes = await readBlob(checkout, old.object);
    if (secret.reason === HOLDS_VAULT_VALUE) {
      return inHome.cluesIn(await readBlob(checkout, secret.object)).isSubsetOf(inHome.cluesIn(bytes));
    }
    const content = contentBehind(checkout, bytes);
    return secret.reason === CREDENTIAL_FILE || findSecrets(secret.relative, content).includes(secret.reason);
  };
  const fresh: Secret[] = [];
  for (const secret of secrets) {
    if (!objects.has(secret.object) && !await hadThatKind(secret)) fresh.push(secret);
  }
  return fresh;
}

/** Whether a commit of the user's own holds one of them, and not only the one that this sync would make. */
async function isCommitted(checkout: ScratchCheckout, secrets: readonly Secret[]): Promise<boolean> {
  if (new Set(secrets.map(({ commit }) => commit)).size > 1) return true;
  if (checkout.head === undefined) return false;
  const inHead = await findBlobs(checkout, checkout.head, secrets.map(({ relative }) => relative));
  return secrets.some(({ relative, object }) => inHead.get(relative) === object);
}

/** For a secret that the result has. `sync` is the command that sends the rest once the file is mended. */
function wayOut({ machinePaths }: Context, checkout: ScratchCheckout, secret: Secret, sync: string): string {
  const { relative, file } = secret;
  const isHere = (path: string): boolean => inspect(child(checkout.path, path)).kind !== "absent";
  const storeAgain = `run: ${
    isHere(relative) ? `dotfiler git add --renormalize -- ${shellQuote(relative)} && ` : ""
  }dotfiler sync --squash`;
  if (secret.kind === "lost its filter") {
    return `give ${relative} the attribute filter=${secret.filter} in .gitattributes, then ${storeAgain}`;
  }
  if (secret.kind === "missed its filter") {
    if (isFilterSetUp(checkout, secret.filter)) return storeAgain;
    const unlock = `use dotfiler git stash, git-crypt unlock in ${checkout.path}, and dotfiler git stash pop`;
    return `${
      secret.filter.startsWith("git-crypt") ? unlock : `set up ${secret.filter} on this machine`
    }, then ${storeAgain}`;
  }
  if (secret.kind === "encrypted now" && !isHere(secret.secret)) {
    return `another machine has encrypted it; to merge your edit into that, copy that machine's identity to ${machinePaths.identity} ` +
      "if none is there, or else give the key from dotfiler secrets key to dotfiler secrets allow on that machine, " +
      "and sync again; to give the edit up, run: dotfiler sync --squash --prefer theirs";
  }
  return `take the secret out of ${file}, or keep that file with ingest --encrypt, then run: ${sync}`;
}

async function refusal(
  context: Context,
  checkout: ScratchCheckout,
  secrets: readonly Secret[],
): Promise<Failure> {
  const describe = (some: readonly Secret[]): string =>
    listed([...Map.groupBy(some, ({ file }) => file)].map(([file, [first]]) => `${file} (${first!.reason})`));
  const present = secrets.filter(({ isInResult }) => isInResult);
  const anyway = "--allow-secrets sends it as it is";
  if (present.length === 0) {
    return new Failure(
      `refusing to send a secret that an unpushed commit holds in plain text: ${
        describe(secrets)
      }; nothing was changed`,
      `to send your unpushed work as one commit, which does not hold it, run: dotfiler sync --squash; ${anyway}`,
    );
  }
  const sync = await isCommitted(checkout, secrets) ? "dotfiler sync --squash" : "dotfiler sync";
  return new Failure(
    `refusing to stage a secret, or to send it: ${describe(present)}; nothing was changed`,
    `${wayOut(context, checkout, present[0]!, sync)}; ${anyway}`,
  );
}

async function refuseNewMarkers({ checkout, tip }: Outgoing, marked: readonly string[]): Promise<void> {
  const published = tip ? await findBlobs(checkout, tip, marked) : undefined;
  const files: Path[] = [];
  for (const relative of marked) {
    const old = published?.get(relative);
    if (!old || !hasConflictMarkers(await readBlob(checkout, old))) {
      files.push(child(checkout.path, relative));
    }
  }
  if (files.length === 0) return;
  throw new Failure(
    `refusing to send conflict markers in ${listed(files)}; nothing was changed`,
    "take the markers out, then run: dotfiler sync; if they are meant, give the file conflict-marker-size=32 in .gitattributes",
  );
}

export interface FileCheck {
  readonly files: readonly OutgoingFile[];
  /** From the remote's tip to the result. */
  readonly changes: readonly TreeChange[];
  readonly hasManifest: boolean;
  readonly allowSecrets?: boolean;
  readonly dryRun?: boolean;
}

export async function checkFiles(context: Context, outgoing: Outgoing, check: FileCheck): Promise<void> {
  const { checkout } = outgoing;
  const { files } = check;
  const finder = await SecretFinder.create(context, outgoing, check);
  const found: Secret[] = [];
  const marked: string[] = [];
  let index = 0;
  for await (const bytes of readBlobs(checkout, files.map(({ object }) => object))) {
    const version = files[index++]!;
    const { relative, isInResult, attributes } = version;
    for (const exposure of await finder.exposuresOf(version, bytes)) {
      found.push({ ...version, ...exposure, file: child(checkout.path, relative) });
    }
    if (isInResult && attributes["conflict-marker-size"] === undefined && hasConflictMarkers(bytes)) {
      marked.push(relative);
    }
  }

  await refuseNewMarkers(outgoing, marked);
  const secrets = withoutAllowed(context.store, await notPublishedYet(outgoing, found, finder.inHome));
  if (secrets.length === 0) return;
  if (!check.allowSecrets) throw await refusal(context, checkout, secrets);
  if (!check.dryRun) allowSecrets(context.store, secrets);
}
