/** Functions that cut, join and quote strings. */
import { utf8 } from "../../../../system/bytes.ts";
import { shellQuote } from "../../../../system/words.ts";
import { checkItems, spend, spendOnText } from "../../budget.ts";
import { isFloat } from "../../jinja/numbers.ts";
import { joined, replaceMatches } from "../../jinja/text_builder.ts";
import { floatText } from "../floats.ts";
import { textOf } from "../format.ts";
import { quote } from "../literals.ts";
import { isList, isNil, sliceBytes, Table, type Value } from "../values.ts";
import { anything, checkCount, type Functions, int, string, takes, takesMore } from "./function.ts";

/** chezmoi's way, in which a float has no exponent. */
export function toText(value: Value): string {
  return isFloat(value) ? floatText(Number(value), "f") : textOf(value);
}

/** chezmoi's way, which goes into inner lists. */
export function toTexts(value: Value): string[] {
  spend(1);
  const texts = isList(value) ? value.flatMap(toTexts) : [toText(value)];
  checkItems(texts.length);
  return texts;
}

/** sprig's way, which leaves out nil. */
export function itemTexts(value: Value): string[] {
  return present(isList(value) ? value : [value]).map(textOf);
}

function present(values: readonly Value[]): Value[] {
  return values.filter((value) => !isNil(value));
}

function repeat(count: number, text: string): string {
  if (count < 0) throw new Error("the count is negative");
  spendOnText(count * text.length);
  return text.repeat(count);
}

function indent(width: number, text: string): string {
  const margin = repeat(width, " ");
  return margin + replaceMatches(text, /\n/g, () => `\n${margin}`);
}

function trimmed(text: string, isCut: (character: string) => boolean): string {
  const characters = [...text];
  const isKept = (character: string): boolean => !isCut(character);
  const start = characters.findIndex(isKept);
  return start < 0 ? "" : characters.slice(start, characters.findLastIndex(isKept) + 1).join("");
}

function split(separator: string, text: string, most = -1): string[] {
  const parts = separator === "" ? [...text] : text.split(separator);
  checkItems(parts.length);
  if (most < 0 || parts.length <= most) return parts;
  return most === 0 ? [] : [...parts.slice(0, most - 1), parts.slice(most - 1).join(separator)];
}

function numbered(parts: readonly string[]): Table {
  return Table.of(parts.map((part, index) => [`_${index}`, part]));
}

function onLines(text: string, change: (line: string) => string): string {
  return replaceMatches(text, /[^\n]*\n|[^\n]+/g, ([line]) => change(line));
}

const trimAll = takes([string, string], (cut, text) => trimmed(text, (character) => cut.includes(character)));

export const STRINGS: Functions = {
  trim: takes([string], (text) => trimmed(text, (character) => /\p{White_Space}/u.test(character))),
  trimAll,
  trimall: trimAll,
  trimPrefix: takes([string, string], (part, text) => text.startsWith(part) ? text.slice(part.length) : text),
  trimSuffix: takes(
    [string, string],
    (part, text) => text.endsWith(part) ? text.slice(0, text.length - part.length) : text,
  ),
  contains: takes([string, string], (part, text) => text.includes(part)),
  hasPrefix: takes([string, string], (part, text) => text.startsWith(part)),
  hasSuffix: takes([string, string], (part, text) => text.endsWith(part)),
  repeat: takes([int, string], repeat),
  replace: takes(
    [string, string, string],
    (old, added, text) => replaceMatches(text, new RegExp(RegExp.escape(old), "gu"), () => added),
  ),
  substr: takes([int, int, string], (start, end, text) => {
    const isToEnd = start >= 0 && (end < 0 || end > utf8(text).length);
    return sliceBytes(text, Math.max(0, start), isToEnd ? undefined : end);
  }),
  trunc: takes([int, string], (count, text) => {
    const { length } = utf8(text);
    if (Math.abs(count) >= length) return text;
    return count < 0 ? sliceBytes(text, length + count) : sliceBytes(text, 0, count);
  }),
  indent: takes([int, string], indent),
  nindent: takes([int, string], (width, text) => `\n${indent(width, text)}`),
  comment: takes([string, string], (prefix, text) => onLines(text, (line) => prefix + line)),
  ensureLinePrefix(args) {
    checkCount(args, 2, 3);
    const [prefix, added] = [string(args[0]), string(args.at(-2))];
    return onLines(string(args.at(-1)), (line) => line.startsWith(prefix) ? line : added + line);
  },
  cat: (values) => joined(present(values), " ", textOf),
  join: takes([string, anything], (separator, items) => joined(itemTexts(items), separator, String)),
  split: takes([string, string], (separator, text) => numbered(split(separator, text))),
  splitn: takes([string, int, string], (separator, most, text) => numbered(split(separator, text, most))),
  splitList: takes([string, string], (separator, text) => split(separator, text)),
  toString: takes([anything], toText),
  toStrings: toTexts,
  quote: (values) => joined(present(values), " ", (value) => quote(toText(value))),
  squote: (values) => joined(present(values), " ", (value) => `'${toText(value)}'`),
  quoteList: takes([anything], (items) => toTexts(items).map((text) => quote(text))),
  shellQuote: takes([string], shellQuote),
  shellQuoteList: takesMore([], anything, (items) => toTexts(items).map(shellQuote)),
};
