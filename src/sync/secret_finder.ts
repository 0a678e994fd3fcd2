/** The ways in which an outgoing file can be a secret in plain text. */
import { loadRecord } from "../apply/record_file.ts";
import { attributesIn, exportBytes, isAttributesFile } from "../git/attributes.ts";
import { findBlobs } from "../git/blobs.ts";
import { isRegularFile, type TreeChange } from "../git/entries.ts";
import { mayHide } from "../git/files.ts";
import type { ScratchCheckout } from "../git/scratch.ts";
import type { Context } from "../manage/context.ts";
import { layoutsOf } from "../manage/read_repos.ts";
import { pathInTree, targetIn, type Tree } from "../source/layout.ts";
import { CREDENTIAL_FILE, findSecrets, isCredentialFile } from "../source/secret_guard.ts";
import { GIT_CRYPT_START, LFS_POINTER_START, startsWithText } from "../source/unfiltered.ts";
import type { Content } from "../system/disk.ts";
import { ignoreFailure } from "../system/errors.ts";
import { LIMITS } from "../system/limits.ts";
import { absolute, child, isWithin, type Path } from "../system/path.ts";
import { inspect, RealDisk } from "../system/real_disk.ts";
import { HOLDS_VAULT_VALUE, HomeSecrets, IS_DECRYPTED_COPY } from "./home_secrets.ts";
import type { Outgoing, OutgoingFile } from "./outgoing_files.ts";

export type Exposure =
  /** By its name, by the shape of a key or a token in it, or by being the text of an age secret. */
  | { readonly kind: "plain"; readonly reason: string }
  /** The repo has it as an age secret too. */
  | { readonly kind: "encrypted now"; readonly reason: string; readonly secret: string }
  | {
    readonly kind: "missed its filter" | "lost its filter";
    readonly reason: string;
    readonly filter: string;
  };

/** A file may well leave a filter that only tidies it. */
export const ENCRYPTING_FILTER = /crypt|sops|secret|gpg|vault|seal|\bage/i;

/** A pointer of Git LFS stands for a file that is pushed along with it. */
export function contentBehind({ commonDir, config, scratch }: ScratchCheckout, bytes: Uint8Array): Content {
  const isPointer = bytes.length < 1024 && startsWithText(bytes, LFS_POINTER_START);
  const id = isPointer ? /^oid sha256:([\da-f]{64})$/m.exec(new TextDecoder().decode(bytes))?.[1] : undefined;
  if (id === undefined) return { bytes };
  const stores = [absolute(commonDir, config.get("lfs.storage") ?? "lfs"), child(scratch, "lfs")];
  const files = stores.map((store) => child(store, `objects/${id.slice(0, 2)}/${id.slice(2, 4)}/${id}`));
  const file = files.find((file) => inspect(file).kind === "file");
  return file ? { file } : { bytes };
}

export function isFilterSetUp({ config }: ScratchCheckout, filter: string): boolean {
  return ["clean", "process"].some((key) => config.get(`filter.${filter}.${key}`));
}

export function linesOf(bytes: Uint8Array): Set<string> {
  return new Set(new TextDecoder("latin1").decode(bytes.subarray(0, LIMITS.templateBytes)).match(/\S.*/g));
}

/** The text of a secret, by which a renamed or edited copy of it is known. */
interface SecretText {
  readonly lines: ReadonlySet<string>;
  readonly exposure: Exposure;
}

export function holdsMostOf({ lines }: Pick<SecretText, "lines">, other: ReadonlySet<string>): boolean {
  return lines.size > 0 && other.intersection(lines).size * 2 >= lines.size;
}

/** The files that the remote has encrypted by a filter, and that the result has moved, removed, or given no filter. */
async function textsThatLeftTheirFilter(
  { checkout, tip, result }: Outgoing,
  changes: readonly TreeChange[],
): Promise<SecretText[]> {
  const isUsed = checkout.config.keys.some((key) => key.startsWith("filter.") && ENCRYPTING_FILTER.test(key));
  if (tip === undefined || !isUsed) return [];
  const changed = changes.filter(({ before }) => isRegularFile(before));
  const paths = changed.map(({ relative }) => relative);
  const [then, now] = await Promise.all([
    attributesIn(checkout, tip, paths),
    attributesIn(checkout, result, paths),
  ]);
  const texts: SecretText[] = [];
  for (const { relative, before, after } of changed) {
    const filter = then.get(relative)?.filter;
    if (!filter || !ENCRYPTING_FILTER.test(filter) || (after && mayHide(now.get(relative)?.filter))) continue;
    texts.push({
      lines: linesOf(await exportBytes(checkout, tip, relative, before!)),
      exposure: {
        kind: "lost its filter",
        filter,
        reason: `it has the text that ${filter} kept encrypted in ${relative}`,
      },
    });
  }
  return texts;
}

/** What the home has of the age secrets that the outgoing commits add or change. */
function readDecrypted({ store }: Context, repo: Path, files: readonly OutgoingFile[]): SecretText[] {
  const outgoing = new Set(files.map(({ relative }) => child(repo, relative)));
  const texts: SecretText[] = [];
  for (const [target, recorded] of loadRecord(store).record) {
    if (recorded.kind !== "file" || !recorded.secret) continue;
    if (!outgoing.has(recorded.source) || inspect(target).kind !== "file") continue;
    const exposure = {
      kind: "plain",
      reason: `it has the text that ${recorded.source} keeps encrypted`,
    } as const;
    texts.push({ lines: linesOf(new RealDisk().read(target, LIMITS.templateBytes)), exposure });
  }
  return texts;
}

/** The packages, which may place a file under another name than it has in the repo. */
async function packagesOf(context: Context, repo: Path): Promise<readonly Tree[]> {
  // The check of the tree reports a failure.
  const layouts = await layoutsOf(context, new RealDisk()).catch(ignoreFailure);
  return layouts?.find((layout) => layout.repo === repo)?.trees ?? [];
}

export class SecretFinder {
  private constructor(
    private readonly outgoing: Outgoing,
    private readonly files: readonly OutgoingFile[],
    /** The age secrets that stand, or stood, beside an outgoing file of the same name. */
    private readonly ageFiles: ReadonlySet<string>,
    private readonly decrypted: readonly SecretText[],
    private readonly unfiltered: readonly SecretText[],
    private readonly packages: readonly Tree[],
    readonly inHome: HomeSecrets,
  ) {}

  /** `changes` lead from the remote's tip to the result. Only a manifest can make age secrets and packages. */
  static async create(
    context: Context,
    outgoing: Outgoing,
    { files, changes, hasManifest }: {
      files: readonly OutgoingFile[];
      changes: readonly TreeChange[];
      hasManifest: boolean;
    },
  ): Promise<SecretFinder> {
    const { checkout, result } = outgoing;
    const unfiltered = await textsThatLeftTheirFilter(outgoing, changes);
    if (!hasManifest) {
      return new SecretFinder(outgoing, files, new Set(), [], unfiltered, [], HomeSecrets.NONE);
    }
    const possible = files.flatMap(({ relative }) => [`${relative}.age`, `${relative}.tmpl.age`]);
    // One that was chosen against is on disk, and not in the result.
    const onDisk = possible.filter((relative) => inspect(child(checkout.path, relative)).kind === "file");
    const ageFiles = new Set([...(await findBlobs(checkout, result, possible)).keys(), ...onDisk]);
    const decrypted = readDecrypted(context, checkout.path, files);
    return new SecretFinder(
      outgoing,
      files,
      ageFiles,
      decrypted,
      unfiltered,
      await packagesOf(context, checkout.path),
      await HomeSecrets.readWithScripts(context),
    );
  }

  async #missedFilter(
    { commit, relative }: OutgoingFile,
    filter: string,
    bytes: Uint8Array,
  ): Promise<boolean> {
    if (filter.startsWith("git-crypt")) return bytes.length > 0 && !startsWithText(bytes, GIT_CRYPT_START);
    if (!this.files.some(({ relative }) => isAttributesFile(relative))) return false;
    return (await attributesIn(this.outgoing.checkout, commit, [relative])).get(relative)?.filter !== filter;
  }

  /** An encrypted file is not its target's text, and a template with tags may take the password from elsewhere. */
  #isPlacedAsCredentials(relative: string, bytes: Uint8Array): boolean {
    const source = child(this.outgoing.checkout.path, relative);
    return this.packages.filter((tree) => isWithin(tree.source, source)).some((tree) => {
      if (!isCredentialFile(targetIn(tree, source).replace(/\.tmpl$/, ""))) return false;
      const origin = tree.recipe?.(source, pathInTree(tree, source), true)?.origin;
      return origin === "template" ? !/\{[{%]/.test(new TextDecoder().decode(bytes)) : origin !== "secret";
    });
  }

  #asAgeSecret({ relative, isInResult }: OutgoingFile, bytes: Uint8Array): Exposure | undefined {
    const secret = [`${relative}.age`, `${relative}.tmpl.age`].find((name) => this.ageFiles.has(name));
    if (secret) return { kind: "encrypted now", secret, reason: "the repo keeps it encrypted" };
    if (this.inHome.isCopy(bytes)) return { kind: "plain", reason: IS_DECRYPTED_COPY };
    // It may have had another name before it was encrypted.
    if (isInResult || this.decrypted.length === 0) return undefined;
    const lines = linesOf(bytes);
    return this.decrypted.find((text) => holdsMostOf(text, lines))?.exposure;
  }

  async exposuresOf(file: OutgoingFile, bytes: Uint8Array): Promise<Exposure[]> {
    const { checkout } = this.outgoing;
    const { relative, attributes } = file;
    const filter = mayHide(attributes.filter) ? attributes.filter : undefined;
    const exposures: Exposure[] = [];
    if (filter && await this.#missedFilter(file, filter, bytes)) {
      exposures.push({
        kind: "missed its filter",
        filter,
        reason: `it has not been through the filter ${filter}`,
      });
    }
    if (!filter && this.unfiltered.length > 0) {
      const lines = linesOf(bytes);
      exposures.push(
        ...this.unfiltered.filter((text) => holdsMostOf(text, lines)).map(({ exposure }) => exposure),
      );
    }
    const reasons = new Set(findSecrets(relative, contentBehind(checkout, bytes)));
    if (this.#isPlacedAsCredentials(relative, bytes)) reasons.add(CREDENTIAL_FILE);
    if (filter && isFilterSetUp(checkout, filter)) reasons.delete(CREDENTIAL_FILE);
    if (this.inHome.cluesIn(bytes).size > 0) reasons.add(HOLDS_VAULT_VALUE);
    for (const reason of reasons) exposures.push({ kind: "plain", reason });
    const asAgeSecret = this.#asAgeSecret(file, bytes);
    return asAgeSecret ? [...exposures, asAgeSecret] : exposures;
  }
}
