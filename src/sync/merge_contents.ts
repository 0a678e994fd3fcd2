/** Merging the three versions of one file's bytes, by the way that suits the file. */
import type { Attributes } from "../git/attributes.ts";
import type { ScratchCheckout } from "../git/scratch.ts";
import { LOCK_PATH } from "../source/externals/lock.ts";
import type { Format } from "../source/parts/format.ts";
import { PERMISSIONS_PATH } from "../source/permissions.ts";
import { RULE_FILES } from "../source/rules.ts";
import { isBinary, sameBytes } from "../system/bytes.ts";
import { baseName } from "../system/path.ts";
import { listed } from "../system/words.ts";
import type { Clash } from "./clash.ts";
import type { KeyMerge } from "./merge_keys.ts";
import { bothOnlyAdded, mergeLines, mergeWithDriver, type Texts } from "./merge_lines.ts";

/** The merged bytes, or the choice that is left. */
export type Merged = { readonly bytes: Uint8Array } | Pick<Clash, "reason" | "outcomes" | "marked">;

async function keyMergeFor(relative: string, format: Format | undefined): Promise<KeyMerge | undefined> {
  if (format) return (await import("./merge_settings.ts")).settingsMerge(format);
  if (relative === ".gitmodules") return (await import("./merge_keys.ts")).mergeGitmodules;
  const isOurToml = ["dotfiler.toml", PERMISSIONS_PATH, LOCK_PATH].includes(relative);
  return isOurToml ? (await import("./merge_keys.ts")).mergeToml : undefined;
}

/** Lists of patterns. Choosing one machine's new line over the other's would only lose a rule. */
function isPatternList(relative: string): boolean {
  return RULE_FILES.includes(relative) || [".gitignore", ".gitattributes"].includes(baseName(relative));
}

async function mergeByKey(
  checkout: ScratchCheckout,
  merge: KeyMerge,
  texts: Texts,
): Promise<Merged | undefined> {
  const mine = await merge(checkout, texts, "mine");
  if (mine === undefined || mine.clashes.length === 0) return mine && { bytes: mine.bytes };
  const theirs = await merge(checkout, texts, "theirs");
  if (theirs === undefined) return undefined;
  const outcomes = { mine: mine.bytes, theirs: theirs.bytes };
  // With no base, every line in which the two outcomes differ gets markers.
  const marked = isBinary(mine.bytes)
    ? undefined
    : await mergeLines(checkout, { ...outcomes, base: new Uint8Array() }, "mark");
  return { reason: `they differ in ${listed(mine.clashes)}`, outcomes, marked: marked?.bytes };
}

/** `format` is for the source of a `merge` file. */
export async function mergeContents(
  checkout: ScratchCheckout,
  relative: string,
  texts: Texts,
  { merge: how }: Attributes,
  format?: Format,
): Promise<Merged> {
  const { base, mine, theirs } = texts;
  if (sameBytes(mine, theirs) || sameBytes(mine, base)) return { bytes: theirs };
  if (sameBytes(theirs, base)) return { bytes: mine };

  const driver = checkout.config.get(`merge.${how}.driver`);
  const byDriver = driver === undefined ? undefined : mergeWithDriver(checkout, driver, relative, texts);
  if (byDriver) return { bytes: byDriver };

  const keyMerge = await keyMergeFor(relative, format);
  const byKey = keyMerge && await mergeByKey(checkout, keyMerge, texts);
  if (byKey) return byKey;

  if ([base, mine, theirs].some(isBinary)) {
    return { reason: "it is not text", outcomes: { mine, theirs } };
  }
  if (how === "unset" || how === "binary") {
    return { reason: ".gitattributes says not to merge it", outcomes: { mine, theirs } };
  }
  const keepsBoth = how === "union" || (isPatternList(relative) && bothOnlyAdded(texts));
  const { bytes, clean } = await mergeLines(checkout, texts, keepsBoth ? "both" : "mark");
  if (clean) return { bytes };
  const [ifMine, ifTheirs] = await Promise.all([
    mergeLines(checkout, texts, "mine"),
    mergeLines(checkout, texts, "theirs"),
  ]);
  return {
    reason: "the same lines differ",
    outcomes: { mine: ifMine.bytes, theirs: ifTheirs.bytes },
    marked: bytes,
  };
}
