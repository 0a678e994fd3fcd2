/** Plain data as Jinja prints it, and as JSON. */
import { ExactNumber, floatText } from "../../../system/toml.ts";
import { spendOnText } from "../budget.ts";
import { joined, replaceMatches } from "./text_builder.ts";

/** Python has a space for the T, an offset for the Z, and six digits of a second or none. */
export function dateText(date: Date): string {
  return date.toISOString().replace("T", " ").replace("Z", "+00:00").replace(".000", "").replace(
    /\.\d{3}/,
    "$&000",
  );
}

const SHORT_ESCAPES: Readonly<Record<string, string>> = {
  "\\": "\\\\",
  "\n": "\\n",
  "\r": "\\r",
  "\t": "\\t",
};

function escaped(character: string): string {
  const code = character.codePointAt(0)!;
  const [letter, digits] = code <= 0xff ? ["x", 2] : code <= 0xffff ? ["u", 4] : ["U", 8];
  return SHORT_ESCAPES[character] ?? `\\${letter}${code.toString(16).padStart(digits, "0")}`;
}

/** As Python shows it in a list or a table. */
function literal(value: unknown): string {
  if (typeof value !== "string") return printed(value);
  const quote = value.includes("'") && !value.includes('"') ? '"' : "'";
  const inner = replaceMatches(value, /(?! )['\\\p{C}\p{Z}]/gu, ([found]) => {
    if (found !== "'") return escaped(found);
    return quote === "'" ? "\\'" : found;
  });
  return quote + inner + quote;
}

export function printed(value: unknown): string {
  if (value === undefined) return "";
  if (value === null) return "None";
  if (typeof value === "boolean") return value ? "True" : "False";
  if (typeof value === "number" && !Number.isInteger(value)) return floatText(value);
  if (Array.isArray(value)) return `[${joined(value, ", ", literal)}]`;
  if (typeof value !== "object" || value instanceof ExactNumber) return String(value);
  return `{${joined(Object.entries(value), ", ", ([key, item]) => `${literal(key)}: ${literal(item)}`)}}`;
}

/** A number of spaces, or the text itself. */
export function indentation(width: unknown): string {
  if (typeof width === "string") return width;
  spendOnText(Math.max(0, Number(width)));
  return " ".repeat(Math.max(0, Number(width)));
}

export interface JsonStyle {
  /** Empty for all on one line. */
  readonly indent: string;
  readonly asciiOnly: boolean;
  readonly sortsKeys: boolean;
  readonly afterItem: string;
  readonly afterKey: string;
}

function jsonString(text: string, { asciiOnly }: JsonStyle): string {
  const inner = replaceMatches(text, /[^]{1,4096}/gu, ([part]) => JSON.stringify(part).slice(1, -1));
  const escape = ([found]: RegExpExecArray): string =>
    `\\u${found.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return `"${asciiOnly ? replaceMatches(inner, /[^ -~]/g, escape) : inner}"`;
}

export function json(value: unknown, style: JsonStyle, margin = style.indent && "\n"): string {
  if (typeof value === "string") return jsonString(value, style);
  if (typeof value === "number" || value instanceof ExactNumber) {
    return printed(value).replace("inf", "Infinity").replace("nan", "NaN");
  }
  if (typeof value === "function") throw new Error("a function cannot be written as JSON");
  if (typeof value !== "object" || value === null) return String(value ?? null);

  const innerMargin = margin + style.indent;
  const block = <T>(items: readonly T[], textOf: (item: T) => string): string =>
    items.length === 0 ? "" : innerMargin + joined(items, style.afterItem + innerMargin, textOf) + margin;
  if (Array.isArray(value)) return `[${block(value, (item) => json(item, style, innerMargin))}]`;
  const entries = Object.entries(value);
  if (style.sortsKeys) entries.sort(([a], [b]) => a < b ? -1 : 1);
  const pair = ([key, item]: [string, unknown]): string =>
    jsonString(key, style) + style.afterKey + json(item, style, innerMargin);
  return `{${block(entries, pair)}}`;
}
