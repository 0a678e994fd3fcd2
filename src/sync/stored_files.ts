/** Between a blob and the text that a person wrote: through git's filters, and through age. A merge needs the text. */
import { type Attributes, attributesIn, exportBytes, importFile } from "../git/attributes.ts";
import { findBlobs, readBlob, writeBlob } from "../git/blobs.ts";
import type { TreeEntry } from "../git/entries.ts";
import { mayHide } from "../git/files.ts";
import type { ScratchCheckout } from "../git/scratch.ts";
import { manifestFile } from "../source/layout.ts";
import { nearestPackage } from "../source/manifest/nearest_package.ts";
import type { Manifest, PackageSpec } from "../source/manifest/schema.ts";
import type { Spellings } from "../source/naming/naming.ts";
import type { Format } from "../source/parts/format.ts";
import { patternsOf } from "../source/rules.ts";
import { sameBytes, utf8 } from "../system/bytes.ts";
import { ignoreFailure, unlessFailure } from "../system/errors.ts";
import { child, type Path } from "../system/path.ts";
import { RealDisk } from "../system/real_disk.ts";
import { decode } from "../system/text.ts";

/** A path in one tree. */
export interface PathInTree {
  readonly tree: string;
  readonly relative: string;
}

export interface Version extends PathInTree {
  readonly entry: TreeEntry;
}

/** The attributes that decide which blob a file becomes. */
export function conversionOf(attributes: Attributes | undefined): string {
  return ["filter", "text", "eol", "ident", "working-tree-encoding"].map((name) => attributes?.[name]).join();
}

export class StoredFiles {
  constructor(private readonly checkout: ScratchCheckout, private readonly identity: Path) {}

  async attributesAt({ tree, relative }: PathInTree): Promise<Attributes> {
    return (await attributesIn(this.checkout, tree, [relative])).get(relative) ?? {};
  }

  async manifestIn(tree: string): Promise<Manifest> {
    const object = (await findBlobs(this.checkout, tree, ["dotfiler.toml"])).get("dotfiler.toml");
    const { parseManifest } = await import("../source/manifest/schema.ts");
    const file = manifestFile(this.checkout.path);
    return parseManifest(object ? decode(await readBlob(this.checkout, object), file).text : "", file);
  }

  async spellingsIn(tree: string): Promise<Spellings | undefined> {
    // A broken manifest is reported by a later stage.
    const names = (await this.manifestIn(tree).catch(ignoreFailure))?.names;
    return names && await (await import("../source/naming/mod.ts")).spellingsOf(names);
  }

  /** Undefined if the file is no secret there. */
  async recipientsAt({ tree, relative }: PathInTree): Promise<readonly string[] | undefined> {
    const secrets = relative.endsWith(".age") ? (await this.manifestIn(tree)).secrets : undefined;
    return secrets && (secrets.recipients ?? []);
  }

  /** By age, or by a filter that may encrypt. */
  async isEncryptedAt(path: PathInTree): Promise<boolean> {
    return await this.recipientsAt(path) !== undefined || mayHide((await this.attributesAt(path)).filter);
  }

  /** What the manifest says of the package that has the file, and the file's path in that package. */
  async #packageAt({ tree, relative }: PathInTree): Promise<[PackageSpec, string]> {
    const { packages, ...top } = await this.manifestIn(tree);
    const nearest = nearestPackage({ packages }, relative);
    return [{ ...top, ...nearest?.spec }, nearest?.pathInPackage ?? relative];
  }

  /** The text of a plain file, written so that the template at `location` gives exactly that. */
  async asTemplateAt(location: PathInTree, text: Uint8Array): Promise<Uint8Array> {
    const { syntax } = await this.spellingsIn(location.tree) ?? (await this.#packageAt(location))[0];
    const { dialectOf } = await import("../source/template/dialects/mod.ts");
    const plain = new TextDecoder("utf-8", { ignoreBOM: true }).decode(text);
    return sameBytes(utf8(plain), text) ? utf8(dialectOf(syntax).escape(plain)) : text;
  }

  /** For the source of a `merge` file. One with tags has none, since a key may stand once in each of its branches. */
  async keyFormatAt(location: PathInTree, texts: readonly Uint8Array[]): Promise<Format | undefined> {
    // A broken manifest is reported by a later stage, and may be the very file that is being merged.
    const [spec, relative] = await this.#packageAt(location).catch(ignoreFailure) ?? [];
    if (!spec?.merge) return undefined;
    const [{ sharingIn }, { loadPartFormat }, { dialectOf }] = await Promise.all([
      import("../source/manifest/shared_files.ts"),
      import("../source/parts/mod.ts"),
      import("../source/template/dialects/mod.ts"),
    ]);
    const name = relative!.replace(/\.age$/, "");
    const { suffix = ".tmpl", syntax, templates } = spec;
    const isTemplate = patternsOf(templates, "templates")?.matches(name, false);
    if (isTemplate && texts.some((text) => dialectOf(syntax).hasTags(new TextDecoder().decode(text)))) {
      return undefined;
    }
    const placedName = isTemplate && suffix && name.endsWith(suffix) ? name.slice(0, -suffix.length) : name;
    const source = child(this.checkout.path, location.relative);
    const sharing = unlessFailure(() => sharingIn(spec, "")(source, [relative!, name, placedName]));
    return sharing && sharing !== "once" && sharing !== "block"
      ? (await loadPartFormat(sharing)).source
      : undefined;
  }

  /** With `converted`, as a checkout writes it; else as the blob has it. Undefined for a secret that will not open here. */
  async read(version: Version, { converted }: { converted: boolean }): Promise<Uint8Array | undefined> {
    const { checkout } = this;
    const { tree, relative, entry } = version;
    const bytes = converted
      ? await exportBytes(checkout, tree, relative, entry)
      : await readBlob(checkout, entry.object);
    if (await this.recipientsAt(version) === undefined) return bytes;
    const { decrypt } = await import("../source/secrets.ts");
    return await decrypt(new RealDisk(), this.identity, bytes, child(checkout.path, relative)).catch(
      ignoreFailure,
    );
  }

  /** The reverse of `read`. Returns the blob. A secret is armored if the one that it `replaces` is. */
  async write(
    location: PathInTree,
    text: Uint8Array,
    { converted, replaces }: { converted: boolean; replaces?: Uint8Array },
  ): Promise<string> {
    const { checkout } = this;
    const recipients = await this.recipientsAt(location);
    const bytes = recipients
      ? await (await import("../source/secrets.ts")).encrypt(recipients, text, checkout.path, replaces)
      : text;
    return await (converted
      ? importFile(checkout, location.tree, location.relative, bytes)
      : writeBlob(checkout, bytes));
  }
}
