/** Merging key by key: for the manifest, the noted modes and `.gitmodules`, to which two machines often both add. */
import { readConfigIn } from "../git/config.ts";
import { git } from "../git/run.ts";
import { newPathIn, type ScratchCheckout } from "../git/scratch.ts";
import { utf8 } from "../system/bytes.ts";
import { unlessFailure } from "../system/errors.ts";
import { byText } from "../system/path.ts";
import { decode, encodeLike } from "../system/text.ts";
import {
  editToml,
  isTable,
  removeFromToml,
  type Table,
  type TomlValue,
  tryParse,
} from "../system/toml_edit.ts";
import type { Side } from "./clash.ts";
import { mergeLines, type Texts } from "./merge_lines.ts";

type Value = TomlValue | undefined;

/** The merged file, with `prefer` deciding the keys that clash. Undefined if the files cannot be read by key. */
export type KeyMerge = (
  checkout: ScratchCheckout,
  texts: Texts,
  prefer: Side,
) => Promise<{ bytes: Uint8Array; clashes: string[] } | undefined>;

function canonical(value: Value): string | undefined {
  const sorted = (_: string, inner: unknown): unknown =>
    isTable(inner) ? Object.entries(inner).sort(([a], [b]) => byText(a, b)).concat([["", "table"]]) : inner;
  return JSON.stringify(value, sorted);
}

function same(a: Value, b: Value): boolean {
  return canonical(a) === canonical(b);
}

function valueAt(table: Value, key: string): Value {
  return isTable(table) && Object.hasOwn(table, key) ? table[key] : undefined;
}

/** Each side's additions and removals. Undefined if both replaced the same item, each with another. */
function mergeLists(base: TomlValue[], mine: TomlValue[], theirs: TomlValue[]): TomlValue[] | undefined {
  const notIn = (list: TomlValue[]) => (item: TomlValue): boolean => !list.some((other) => same(item, other));
  const [myNew, theirNew] = [mine.filter(notIn(base)), theirs.filter(notIn(base))];
  const removedHere = base.filter(notIn(mine));
  const bothRemoved = removedHere.some(notIn(theirs));
  if (bothRemoved && myNew.some(notIn(theirs)) && theirNew.some(notIn(mine))) return undefined;
  const merged = theirs.filter(notIn(removedHere));
  // Order matters, as for hooks. So a new item stays in front of the one that follows it in my list.
  for (const item of myNew.filter(notIn(theirs))) {
    const next = mine.slice(mine.indexOf(item) + 1).find((later) => !notIn(merged)(later));
    merged.splice(
      next === undefined ? merged.length : merged.findIndex((other) => same(other, next)),
      0,
      item,
    );
  }
  return merged;
}

/** Adds the dotted name of each key that clashes to `clashes`. */
export function mergeValues(
  sides: Readonly<Record<Side | "base", Value>>,
  prefer: Side,
  clashes: string[],
  keys: readonly string[] = [],
): Value {
  const { base, mine, theirs } = sides;
  if (same(mine, theirs) || same(mine, base)) return theirs;
  if (same(theirs, base)) return mine;
  // A top table such as [packages] only holds others, and goes with the last of them. That is no word against new ones.
  const isTableOrGone = (value: Value): boolean =>
    isTable(value) || (value === undefined && keys.length === 1);
  if (isTableOrGone(mine) && isTableOrGone(theirs)) {
    const merged = Object.keys({ ...theirs as Table, ...mine as Table }).map((key) => {
      const inner = { base: valueAt(base, key), mine: valueAt(mine, key), theirs: valueAt(theirs, key) };
      return [key, mergeValues(inner, prefer, clashes, [...keys, key])] as const;
    });
    return Object.fromEntries(merged.filter(([, value]) => value !== undefined)) as Table;
  }
  // In the manifest, one string counts as a list of one.
  const asList = (value: Value): TomlValue[] =>
    Array.isArray(value) ? value : value === undefined ? [] : [value];
  const areLists = [mine, theirs].some(Array.isArray) &&
    [mine, theirs].every((value) => Array.isArray(value) || typeof value === "string");
  const list = areLists ? mergeLists(asList(base), asList(mine), asList(theirs)) : undefined;
  // Where each machine has revoked the other's key, nobody could be left to read the secrets.
  const leavesNoRecipient = list?.length === 0 && keys.join(".") === "secrets.recipients";
  if (list && !leavesNoRecipient) return list;
  clashes.push(keys.join("."));
  return sides[prefer];
}

/** Edits `text`, which says `from` at these keys, until it says `to`. Other lines and comments stay. */
function patchToml(text: string, keys: readonly string[], from: Value, to: Value): string {
  if (same(from, to)) return text;
  const keyByKey = isTable(to) && (isTable(from) || (from === undefined && Object.keys(to).length > 0));
  if (!keyByKey) {
    const hasHeaders = isTable(from) || (Array.isArray(from) && from.some(isTable));
    return editToml(hasHeaders ? removeFromToml(text, keys) : text, keys, to);
  }
  for (const key of Object.keys({ ...from as Table | undefined, ...to })) {
    text = patchToml(text, [...keys, key], valueAt(from, key), valueAt(to, key));
  }
  return text;
}

export const mergeToml: KeyMerge = async (checkout, texts, prefer) => {
  const textOf = (bytes: Uint8Array): string | undefined => unlessFailure(() => decode(bytes, "").text);
  const [baseText, myText, theirText] = [texts.base, texts.mine, texts.theirs].map(textOf);
  const [base, mine, theirs] = [baseText, myText, theirText].map((text) =>
    text === undefined ? undefined : tryParse(text)
  );
  if (!base || !mine || !theirs) return undefined;
  const clashes: string[] = [];
  const merged = mergeValues({ base, mine, theirs }, prefer, clashes);

  // The lines are merged too, since they carry the comments. The keys then correct what that gives.
  const lines = { base: utf8(baseText!), mine: utf8(myText!), theirs: utf8(theirText!) };
  const merges = await Promise.all(
    (["both", prefer] as const).map((how) => mergeLines(checkout, lines, how)),
  );
  for (const start of [...merges.map(({ bytes }) => textOf(bytes)!), theirText!]) {
    const says = tryParse(start);
    const text = says && unlessFailure(() => patchToml(start, [], says, merged));
    if (text !== undefined && same(tryParse(text), merged)) {
      return { bytes: encodeLike(decode(texts.theirs, ""), text), clashes };
    }
  }
  return undefined;
};

export const mergeGitmodules: KeyMerge = async (checkout, texts, prefer) => {
  const read = async (
    bytes: Uint8Array,
  ): Promise<{ file: string; sections: Record<string, Record<string, string>> }> => {
    const file = newPathIn(checkout.scratch);
    Deno.writeFileSync(file, bytes);
    const config = await readConfigIn(checkout, { file });
    const sections: Record<string, Record<string, string>> = Object.create(null);
    for (const key of config.keys) {
      const dot = key.lastIndexOf(".");
      (sections[key.slice(0, dot)] ??= {})[key.slice(dot + 1)] = config.get(key)!;
    }
    return { file, sections };
  };
  const [base, mine, theirs] = await Promise.all([read(texts.base), read(texts.mine), read(texts.theirs)]);
  const clashes: string[] = [];
  const merged = mergeValues(
    { base: base.sections, mine: mine.sections, theirs: theirs.sections },
    prefer,
    clashes,
  );

  const edit = (...args: string[]): Promise<string> =>
    git(checkout, ["config", "--file", theirs.file, ...args]);
  for (const section of Object.keys({ ...theirs.sections, ...merged as Table })) {
    const wanted = valueAt(merged, section);
    if (same(theirs.sections[section], wanted)) continue;
    if (theirs.sections[section]) await edit("--remove-section", section);
    for (const [name, value] of Object.entries(wanted ?? {})) {
      await edit("--", `${section}.${name}`, String(value));
    }
  }
  return { bytes: Deno.readFileSync(theirs.file), clashes };
};
