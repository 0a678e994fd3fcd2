/** The filters that the library lacks, reads otherwise or sets no limit. They work on plain data. */
import { float, integer, isRecord, type Numeric } from "../../../system/toml.ts";
import { shellQuote } from "../../../system/words.ts";
import { checkBytes, spendOnText } from "../budget.ts";
import { calculate, isFloat, isNumeric, magnitude, parseNumber, round, truncated } from "./numbers.ts";
import { indentation, json, printed } from "./print.ts";
import { format, listOf, partsOf, replace, STRING_METHODS, title } from "./strings.ts";
import { joined } from "./text_builder.ts";

export function basename(path: unknown): string {
  const text = printed(path);
  return text.slice(text.lastIndexOf("/") + 1);
}

export function dirname(path: unknown): string {
  const text = printed(path);
  return text.slice(0, text.lastIndexOf("/") + 1).replace(/(?<=[^/])\/+$/, "");
}

function asNumber(value: unknown): Numeric {
  return isNumeric(value) ? value : Number(value);
}

function extreme(list: unknown, beats: (a: unknown, b: unknown) => boolean): unknown {
  const items = listOf(list as Iterable<unknown>);
  // Texts count too: a command var or `env` gives its number as one.
  const areNumbers = items.every((item) => isNumeric(item) || !Number.isNaN(Number(item)));
  const rank = (item: unknown): unknown => {
    if (isNumeric(item)) return magnitude(item);
    const text = printed(item);
    spendOnText(text.length);
    return text.toLowerCase();
  };
  if (items.length === 0) throw new Error("an empty list has no largest or smallest item");
  return items.map((item) => areNumbers ? asNumber(item) : item).reduce((best, item) =>
    beats(rank(item), rank(best)) ? item : best
  );
}

function toInteger(value: unknown, fallback: unknown = 0, base: unknown = 10): unknown {
  if (typeof value === "string" && base === 10 && /^[-+]?\d+$/.test(value)) return parseNumber(value);
  const number = typeof value === "string" ? parseInt(value, Number(base)) : asNumber(value ?? NaN);
  return Number.isNaN(Number(number)) ? fallback : integer(truncated(number));
}

function toFloat(value: unknown, fallback: unknown = float(0)): unknown {
  if (isNumeric(value)) return float(Number(value));
  const number = typeof value === "string" ? parseFloat(value) : Number(value ?? NaN);
  return Number.isNaN(number) ? fallback : float(number);
}

function indent(text: unknown, width: unknown = 4, first?: unknown, blank?: unknown): string {
  const margin = indentation(width);
  const indented = (line: string, index: number): string =>
    (index > 0 || first) && (line !== "" || blank) ? margin + line : line;
  return joined(partsOf(printed(text), "\n"), "\n", indented);
}

function toJson(
  value: unknown,
  width?: unknown,
  asciiOnly?: unknown,
  sortsKeys?: unknown,
  separators?: unknown,
): string {
  const indent = indentation(width ?? 0);
  const [afterItem = indent ? "," : ", ", afterKey = ": "] = (separators ?? []) as string[];
  return json(value, { indent, asciiOnly: !!asciiOnly, sortsKeys: !!sortsKeys, afterItem, afterKey });
}

/** Those that must see an undefined value or another filter are in `expressions.ts`. */
export const FILTERS: Readonly<Record<string, (value: unknown, ...args: unknown[]) => unknown>> = {
  abs(value) {
    if (!isNumeric(value)) throw new Error("abs needs a number");
    return isFloat(value) ? float(Math.abs(Number(value))) : calculate("*", value, Math.sign(Number(value)));
  },
  basename,
  count: (value) => typeof value === "string" ? value.length : Object.keys(value as object).length,
  dirname,
  float: toFloat,
  format,
  indent,
  int: toInteger,
  join: (list, separator = "", attribute) =>
    joined(
      isRecord(list) ? Object.keys(list) : list as unknown[],
      printed(separator),
      (item) => printed(attribute === undefined ? item : Object(item)[String(attribute)]),
    ),
  lower: (value) => printed(value).toLowerCase(),
  max: (list) => extreme(list, (a, b) => a! > b!),
  min: (list) => extreme(list, (a, b) => a! < b!),
  quote(value) {
    const text = printed(value);
    // Each quote in it becomes four characters.
    checkBytes(text.length + 3 * Number(STRING_METHODS.count!(text, "'")));
    return shellQuote(text);
  },
  replace,
  round: (value, decimals = 0, method) => round(value, Number(decimals), method),
  string: printed,
  sum: (list) => (list as unknown[]).reduce((sum: Numeric, item) => calculate("+", sum, asNumber(item))!, 0),
  title,
  tojson: toJson,
  upper: (value) => printed(value).toUpperCase(),
};

/** The names of a filter's or a string method's arguments, in order. The others take them by position only. */
const PARAMETERS: Readonly<Record<string, readonly string[]>> = {
  float: ["default"],
  indent: ["width", "first", "blank"],
  int: ["default", "base"],
  join: ["d", "attribute"],
  replace: ["old", "new", "count"],
  round: ["precision", "method"],
  split: ["sep", "maxsplit"],
  tojson: ["indent", "ensure_ascii", "sort_keys", "separators"],
};

/** Where an argument that is given by name goes. */
export function positionOf(callee: string, keyword: string): number {
  // The library's name for it.
  const name = callee === "join" && keyword === "separator" ? "d" : keyword;
  const position = PARAMETERS[callee]?.indexOf(name) ?? -1;
  if (position < 0) throw new Error(`${callee} takes no argument named "${keyword}"`);
  return position;
}
