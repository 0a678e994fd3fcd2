/** Looks through every outgoing commit for a secret in plain text, and through the result for conflict markers. */
import { loadRecord } from "../apply/record_file.ts";
import { type Attributes, attributesIn, isAttributesFile } from "../git/attributes.ts";
import { findBlobs, readBlob, readBlobs } from "../git/blobs.ts";
import { mayHide } from "../git/files.ts";
import type { ScratchCheckout } from "../git/scratch.ts";
import { changesByCommit, isRegularFile, listTree } from "../git/trees.ts";
import { allowSecrets, type FoundSecret, withoutAllowed } from "../manage/allowed_secrets.ts";
import type { Context } from "../manage/context.ts";
import { CREDENTIAL_FILE, findSecrets } from "../source/secret_guard.ts";
import { GIT_CRYPT_START, LFS_POINTER_START, startsWithText } from "../source/unfiltered.ts";
import { digestOf } from "../system/bytes.ts";
import type { Content } from "../system/disk.ts";
import { Failure } from "../system/errors.ts";
import { absolute, child, type Path } from "../system/path.ts";
import { inspect } from "../system/real_disk.ts";
import { listed, shellQuote } from "../system/words.ts";
import { hasConflictMarkers } from "./clash.ts";

/** What a push would send. */
export interface Outgoing {
  readonly checkout: ScratchCheckout;
  /** The commits that no remote branch has, parents first. */
  readonly commits: readonly string[];
  readonly result: string;
  /** The remote's newest commit, which the result is compared with. */
  readonly tip?: string;
}

interface Blob {
  readonly commit: string;
  readonly relative: string;
  readonly object: string;
}

interface Secret extends Blob, FoundSecret {
  /** The filter that should have hidden it. */
  readonly filter?: string;
}

const ENCRYPTED_NOW = "the repo keeps it encrypted";
/** A shorter file equals a secret by chance. */
const LEAST_SECRET_BYTES = 8;

/** A pointer of Git LFS stands for a file that is pushed along with it. */
function contentBehind({ commonDir, config, scratch }: ScratchCheckout, bytes: Uint8Array): Content {
  const isPointer = bytes.length < 1024 && startsWithText(bytes, LFS_POINTER_START);
  const id = isPointer ? /^oid sha256:([\da-f]{64})$/m.exec(new TextDecoder().decode(bytes))?.[1] : undefined;
  if (id === undefined) return { bytes };
  const stores = [absolute(commonDir, config.get("lfs.storage") ?? "lfs"), child(scratch, "lfs")];
  const files = stores.map((store) => child(store, `objects/${id.slice(0, 2)}/${id.slice(2, 4)}/${id}`));
  const file = files.find((file) => inspect(file).kind === "file");
  return file ? { file } : { bytes };
}

class Scan {
  readonly secrets: Secret[] = [];
  readonly marked: Blob[] = [];

  constructor(
    private readonly outgoing: Outgoing,
    /** As the result has them. */
    private readonly attributes: ReadonlyMap<string, Attributes>,
    /** The result's blobs at the outgoing paths, and at those paths with an ending of a secret. */
    readonly final: ReadonlyMap<string, string>,
    /** Of the files that dotfiler has decrypted into the home. */
    private readonly decryptedDigests: ReadonlySet<string>,
    private readonly attributesChange: boolean,
  ) {}

  /** Whether the blob should have gone through its filter, and has not. */
  async #missedFilter({ commit, relative }: Blob, filter: string, bytes: Uint8Array): Promise<boolean> {
    if (filter.startsWith("git-crypt")) return bytes.length > 0 && !startsWithText(bytes, GIT_CRYPT_START);
    if (!this.attributesChange) return false;
    return (await attributesIn(this.outgoing.checkout, commit, [relative])).get(relative)?.filter !== filter;
  }

  async add(blob: Blob, bytes: Uint8Array): Promise<void> {
    const { checkout } = this.outgoing;
    const { relative, object } = blob;
    const attributes = this.attributes.get(relative) ?? {};
    const found = (reason: string, filter?: string): void =>
      void this.secrets.push({ ...blob, file: child(checkout.path, relative), reason, filter });

    const filter = mayHide(attributes.filter) ? attributes.filter : undefined;
    if (filter && await this.#missedFilter(blob, filter, bytes)) {
      found(`it has not been through the filter ${filter}`, filter);
    }
    const isFiltered = filter !== undefined &&
      ["clean", "process"].some((key) => checkout.config.get(`filter.${filter}.${key}`));
    for (const reason of findSecrets(relative, contentBehind(checkout, bytes))) {
      if (reason !== CREDENTIAL_FILE || !isFiltered) found(reason);
    }
    if (this.final.has(`${relative}.age`) || this.final.has(`${relative}.tmpl.age`)) found(ENCRYPTED_NOW);
    else if (
      this.decryptedDigests.size > 0 && bytes.length >= LEAST_SECRET_BYTES &&
      this.decryptedDigests.has(digestOf({ bytes }))
    ) {
      found("it is a copy of a file that dotfiler decrypted");
    }
    const mayHaveMarkers = this.final.get(relative) === object &&
      attributes["conflict-marker-size"] === undefined;
    if (mayHaveMarkers && hasConflictMarkers(bytes)) this.marked.push(blob);
  }
}

async function scan(context: Context, outgoing: Outgoing): Promise<Scan> {
  const { checkout, commits, result } = outgoing;
  const blobs: Blob[] = [];
  let attributesChange = false;
  for (const [commit, changes] of await changesByCommit(checkout, commits)) {
    for (const { relative, after } of changes) {
      attributesChange ||= isAttributesFile(relative);
      if (isRegularFile(after)) blobs.push({ commit, relative, object: after.object });
    }
  }
  const paths = [...new Set(blobs.map(({ relative }) => relative))];
  const [attributes, final] = await Promise.all([
    attributesIn(checkout, result, paths),
    findBlobs(checkout, result, [
      "dotfiler.toml",
      ...paths.flatMap((path) => [path, `${path}.age`, `${path}.tmpl.age`]),
    ]),
  ]);
  // Only a manifest can make a file a secret.
  const placed = final.has("dotfiler.toml") ? [...loadRecord(context.store).record.values()] : [];
  const digests = new Set(
    placed.flatMap((entry) => entry.kind === "file" && entry.secret ? [entry.digest] : []),
  );

  const found = new Scan(outgoing, attributes, final, digests, attributesChange);
  let index = 0;
  for await (const bytes of readBlobs(checkout, blobs.map(({ object }) => object))) {
    await found.add(blobs[index++]!, bytes);
  }
  return found;
}

/** What the remote has already, or a secret of the same kind in the same file, was let in on purpose. */
async function onlyNew({ checkout, tip }: Outgoing, secrets: readonly Secret[]): Promise<Secret[]> {
  if (tip === undefined || secrets.length === 0) return [...secrets];
  const published = await listTree(checkout, tip);
  const objects = new Set([...published.values()].map(({ object }) => object));
  const fresh: Secret[] = [];
  for (const secret of secrets.filter(({ object }) => !objects.has(object))) {
    const { relative, reason } = secret;
    const old = published.get(relative);
    const hadIt = isRegularFile(old) &&
      (reason === ENCRYPTED_NOW
        ? published.has(`${relative}.age`)
        : findSecrets(relative, contentBehind(checkout, await readBlob(checkout, old.object))).includes(
          reason,
        ));
    if (!hadIt) fresh.push(secret);
  }
  return fresh;
}

/** `inUnpushedCommits` says whether taking it out of the file would still leave it in a commit. */
function wayOut(
  { config }: ScratchCheckout,
  { relative, file, filter }: Secret,
  inUnpushedCommits: boolean,
): string {
  const sync = inUnpushedCommits ? "dotfiler sync --squash" : "dotfiler sync";
  if (filter === undefined) {
    return `take the secret out of ${file}, or keep that file with ingest --encrypt, then run: ${sync}`;
  }
  const isSetUp = ["clean", "process"].some((key) => config.get(`filter.${filter}.${key}`));
  const storeAgain = `run: dotfiler git add --renormalize -- ${
    shellQuote(relative)
  } && dotfiler sync --squash`;
  return isSetUp
    ? storeAgain
    : `set up ${filter} on this machine (for git-crypt: unlock it), then ${storeAgain}`;
}

/** Whether a commit of the user's own holds one of them, and not only the one that this sync would make. */
async function isCommitted(checkout: ScratchCheckout, secrets: readonly Secret[]): Promise<boolean> {
  if (new Set(secrets.map(({ commit }) => commit)).size > 1) return true;
  const inHead = checkout.head
    ? await findBlobs(checkout, checkout.head, secrets.map(({ relative }) => relative))
    : undefined;
  return secrets.some(({ relative, object }) => inHead?.get(relative) === object);
}

export interface SecretsPolicy {
  readonly allow: boolean;
  readonly dryRun: boolean;
}

export async function checkSecrets(
  context: Context,
  outgoing: Outgoing,
  policy: SecretsPolicy,
): Promise<void> {
  const { checkout, tip } = outgoing;
  const found = await scan(context, outgoing);
  await refuseMarkers(checkout, tip, found.marked);
  const secrets = withoutAllowed(context.store, await onlyNew(outgoing, found.secrets));
  if (secrets.length === 0) return;
  if (policy.allow) return policy.dryRun ? undefined : allowSecrets(context.store, secrets);

  const describe = (some: readonly Secret[]): string =>
    listed([...new Map(some.map(({ file, reason }) => [file, `${file} (${reason})`])).values()]);
  const present = secrets.filter(({ relative, object }) => found.final.get(relative) === object);
  const anyway = "--allow-secrets sends it as it is";
  if (present.length > 0) {
    throw new Failure(
      `refusing to stage a secret, or to send it: ${describe(present)}; nothing was changed`,
      `${wayOut(checkout, present[0]!, await isCommitted(checkout, secrets))}; ${anyway}`,
    );
  }
  throw new Failure(
    `refusing to send a secret that an unpushed commit holds in plain text: ${
      describe(secrets)
    }; nothing was changed`,
    `to send your unpushed work as one commit, which does not hold it, run: dotfiler sync --squash; ${anyway}`,
  );
}

async function refuseMarkers(
  checkout: ScratchCheckout,
  tip: string | undefined,
  marked: readonly Blob[],
): Promise<void> {
  const published = tip ? await findBlobs(checkout, tip, marked.map(({ relative }) => relative)) : undefined;
  const files: Path[] = [];
  for (const { relative } of marked) {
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
