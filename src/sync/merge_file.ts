/** Merging one file, link or submodule that both sides have, and both have changed. */
import { isRegularFile, isSubmodule, sameEntry, type TreeEntry } from "../git/entries.ts";
import type { Deadline } from "../git/network.ts";
import { isAncestor, isCheckout } from "../git/run.ts";
import type { ScratchCheckout } from "../git/scratch.ts";
import { fetchCommit } from "../git/submodules.ts";
import { sameBytes } from "../system/bytes.ts";
import { ignoreFailure } from "../system/errors.ts";
import { child } from "../system/path.ts";
import { shortCommit } from "../system/words.ts";
import { type Clash, type Resolution, type ResolveClash, type Side, SIDES } from "./clash.ts";
import { mergeContents } from "./merge_contents.ts";
import { conversionOf, type PathInTree, type StoredFiles, type Version } from "./stored_files.ts";

const TEMPLATE_NAME = /\.tmpl(\.age)?$/;

export interface MergeContext {
  readonly checkout: ScratchCheckout;
  readonly files: StoredFiles;
  readonly settle: ResolveClash;
  readonly deadline: () => Deadline;
}

/** One file as the common ancestor and each side have it. A rename may give each another path. */
export type Versions = Readonly<Partial<Record<Side | "base", Version>>>;
export type VersionsOnBothSides = Versions & Readonly<Record<Side, Version>>;

export function ask(
  { settle }: MergeContext,
  relative: string,
  { base, mine, theirs }: Versions,
  clash: Pick<Clash, "reason" | "outcomes" | "marked">,
): Resolution {
  const key = [relative, clash.reason, ...[base, mine, theirs].map((version) => version?.entry.object)].join(
    " ",
  );
  return settle({ key, relative, ...clash });
}

/** For a clash that offers no editor. */
export function askForSide(...args: Parameters<typeof ask>): Side {
  return ask(...args) === "theirs" ? "theirs" : "mine";
}

/** The side whose commit has the other's in its history, if one has. */
async function newerSubmodule(
  { checkout, deadline }: MergeContext,
  versions: VersionsOnBothSides,
): Promise<Side | undefined> {
  const inner = child(checkout.path, versions.mine.relative);
  const [mine, theirs] = [versions.mine.entry.object, versions.theirs.entry.object];
  if (!isCheckout(inner)) return undefined;
  // If this fails the user is asked, and choosing theirs gives the error.
  await fetchCommit(inner, theirs, deadline()).catch(ignoreFailure);
  if (await isAncestor(inner, mine, theirs)) return "theirs";
  return await isAncestor(inner, theirs, mine) ? "mine" : undefined;
}

async function mergeOtherKinds(
  context: MergeContext,
  relative: string,
  versions: VersionsOnBothSides,
): Promise<TreeEntry> {
  const { base, mine, theirs } = versions;
  if (sameEntry(mine.entry, theirs.entry) || sameEntry(mine.entry, base?.entry)) return theirs.entry;
  if (sameEntry(theirs.entry, base?.entry)) return mine.entry;
  if (isSubmodule(mine.entry) && isSubmodule(theirs.entry)) {
    const reason = `the submodule is at ${shortCommit(mine.entry.object)} here, and at ${
      shortCommit(theirs.entry.object)
    } there`;
    const side = await newerSubmodule(context, versions) ??
      askForSide(context, relative, versions, { reason });
    return versions[side].entry;
  }
  const kindOf = ({ entry }: Version): string =>
    isRegularFile(entry) ? "a file" : isSubmodule(entry) ? "a submodule" : "a link";
  const reason = kindOf(mine) === kindOf(theirs)
    ? "the link leads to two places"
    : `it is ${kindOf(mine)} here, and ${kindOf(theirs)} there`;
  return versions[askForSide(context, relative, versions, { reason })].entry;
}

/** `result` is where the merged file goes, in a tree that has the merged attributes and manifest already. */
export async function mergeFile(
  context: MergeContext,
  result: PathInTree,
  versions: VersionsOnBothSides,
): Promise<TreeEntry> {
  const { checkout, files } = context;
  const { mine, theirs } = versions;
  const { relative } = result;
  if (!isRegularFile(mine.entry) || !isRegularFile(theirs.entry)) {
    return await mergeOtherKinds(context, relative, versions);
  }
  const base = isRegularFile(versions.base?.entry) ? versions.base : undefined;
  // Of two modes, one has the executable bit. Whoever changed it, or added the file with it, meant it.
  const mode = mine.entry.mode === (base?.entry.mode ?? "100644") ? theirs.entry.mode : mine.entry.mode;

  const [attributes, ...others] = await Promise.all(
    [result, mine, theirs, base ?? mine].map((at) => files.attributesAt(at)),
  );
  const sameConversion = others.every((other) => conversionOf(other) === conversionOf(attributes));
  const how = { converted: !sameConversion || attributes!.filter !== undefined };
  // What is decrypted must not be written under a name that is no secret's, such as `x.age.old`.
  const mayDecrypt = await files.recipientsAt(result) !== undefined;
  const read = async (version: Version): Promise<Uint8Array | undefined> => {
    if (!mayDecrypt && await files.recipientsAt(version) !== undefined) return undefined;
    const text = await files.read(version, how);
    const becomesTemplate = TEMPLATE_NAME.test(relative) && !TEMPLATE_NAME.test(version.relative);
    return text && becomesTemplate ? await files.asTemplateAt(result, text) : text;
  };
  const [myText, theirText, baseText] = await Promise.all([
    read(mine),
    read(theirs),
    base ? read(base) : new Uint8Array(),
  ]);
  if (!myText || !theirText) {
    if (sameEntry(mine.entry, base?.entry)) return theirs.entry;
    if (sameEntry(theirs.entry, base?.entry)) return mine.entry;
    const reason = mayDecrypt
      ? "it is a secret that this machine cannot open"
      : "it is no longer kept as a secret, so it is not decrypted to be merged";
    return { mode, object: versions[askForSide(context, relative, versions, { reason })].entry.object };
  }

  const texts = { mine: myText, theirs: theirText, base: baseText ?? new Uint8Array() };
  // A merge driver expects the blobs, so it has no say where they were converted.
  const hasDriver = checkout.config.get(`merge.${attributes!.merge}.driver`) !== undefined;
  const merged = await mergeContents(
    checkout,
    relative,
    texts,
    how.converted && hasDriver ? {} : attributes!,
    await files.keyFormatAt(result, [myText, theirText]),
  );
  let text: Uint8Array;
  if ("bytes" in merged) text = merged.bytes;
  else {
    const resolution = ask(context, relative, versions, merged);
    text = typeof resolution === "string" ? merged.outcomes![resolution]! : resolution.edited;
  }

  // Encrypting the same text again would give another blob.
  const unchanged = SIDES.findLast((side) =>
    sameConversion && versions[side].relative === relative && sameBytes(texts[side], text)
  );
  return {
    mode,
    object: unchanged ? versions[unchanged].entry.object : await files.write(result, text, how),
  };
}
