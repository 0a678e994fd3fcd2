/** Python's string methods and its `%`, where the library lacks them, reads them otherwise or sets them no limit. */
import { checkItems, spend, spendOnText } from "../budget.ts";
import { isNumeric, truncated, withDecimals } from "./numbers.ts";
import { printed } from "./print.ts";
import { joined, replaceMatches } from "./text_builder.ts";

/** The parts between the first `most` separators, or all if it is negative. An empty one stands around each character. */
export function* partsOf(text: string, separator: string, most = -1): Generator<string> {
  let at = 0;
  for (let count = 0; count !== most; count++) {
    spend(1);
    if (separator === "" && count > 0 && at === text.length) break;
    const character = count === 0 ? 0 : text.codePointAt(at)! > 0xffff ? 2 : 1;
    const end = separator === "" ? at + character : text.indexOf(separator, at);
    if (end < 0) break;
    yield text.slice(at, end);
    at = end + separator.length;
  }
  yield text.slice(at);
}

function* wordsOf(text: string, most: number): Generator<string> {
  let count = 0;
  for (const { 0: word, index } of text.matchAll(/\S+/g)) {
    if (count++ === most) return yield text.slice(index);
    yield word;
  }
}

export function listOf<T>(items: Iterable<T>): T[] {
  const list: T[] = [];
  for (const item of items) {
    spend(1);
    checkItems(list.push(item));
  }
  return list;
}

function stripper(sides: "start" | "end" | "both"): (text: string, characters?: unknown) => string {
  return (text, characters) => {
    const set = typeof characters === "string" ? RegExp.escape(characters) : "\\s";
    const start = sides === "end" ? 0 : text.search(new RegExp(`[^${set}]`, "u"));
    if (start < 0) return "";
    // From the last character that stays. A search for the end alone would start anew at each one before it.
    const last = sides === "start" ? undefined : new RegExp(`([^${set}])[${set}]*$`, "u").exec(text);
    return last === null ? "" : text.slice(start, last && last.index + last[1]!.length);
  };
}

function padded(text: string, side: "padStart" | "padEnd", width: unknown, fill: unknown): string {
  spendOnText(Math.max(0, Number(width)));
  return text[side](Number(width), String(fill));
}

/** The zeros go after a sign. */
function zeroFilled(text: string, width: unknown): string {
  const sign = /^[-+]?/.exec(text)![0];
  return sign + padded(text.slice(sign.length), "padStart", Number(width) - sign.length, "0");
}

/** For `%s`, `%d`, `%x` and `%f` with a width and a precision. */
export function format(pattern: unknown, ...values: unknown[]): string {
  let next = 0;
  return replaceMatches(
    String(pattern),
    /%([-0]?)(\d*)(?:\.(\d+))?([sdxf%])/g,
    ([, flag, width, digits, kind]) => {
      if (kind === "%") return "%";
      const value = values[next++];
      const text = kind === "s"
        ? printed(value)
        : kind === "f"
        ? withDecimals(Number(value), Number(digits ?? 6))
        : truncated(isNumeric(value) ? value : Number(value)).toString(kind === "x" ? 16 : 10);
      return flag === "0" ? zeroFilled(text, width) : padded(text, flag ? "padEnd" : "padStart", width, " ");
    },
  );
}

export function replace(text: unknown, old: unknown, by: unknown, count?: unknown): string {
  if (old === undefined || by === undefined) throw new Error("replace needs the old text and the new");
  return joined(partsOf(printed(text), printed(old), Number(count ?? -1)), printed(by), String);
}

export function title(text: unknown): string {
  return replaceMatches(printed(text), /\b\w/g, ([letter]) => letter.toUpperCase());
}

export const STRING_METHODS: Readonly<Record<string, (text: string, ...args: unknown[]) => unknown>> = {
  count: (text, part) => partsOf(text, String(part)).reduce((count) => count + 1, -1),
  find: (text, part) => text.indexOf(String(part)),
  format(text, ...args) {
    let next = 0;
    return replaceMatches(text, /\{\{|\}\}|\{([^{}]*)\}/g, ([whole, field]) => {
      if (field === undefined) return whole[0]!;
      const index = field === "" ? next++ : Number(field);
      if (!(index in args)) throw new Error(`format cannot fill in ${whole}`);
      return printed(args[index]);
    });
  },
  join: (text, list) => joined(list as unknown[], text, printed),
  ljust: (text, width, fill = " ") => padded(text, "padEnd", width, fill),
  lstrip: stripper("start"),
  replace,
  rjust: (text, width, fill = " ") => padded(text, "padStart", width, fill),
  rstrip: stripper("end"),
  split(text, separator = null, most = -1) {
    if (separator === "") throw new Error("split needs a separator that is not empty");
    return listOf(
      separator === null ? wordsOf(text, Number(most)) : partsOf(text, String(separator), Number(most)),
    );
  },
  splitlines: (text) =>
    text === "" ? [] : listOf(partsOf(text.replace(/\n$/, ""), "\n").map((line) => line.replace(/\r$/, ""))),
  strip: stripper("both"),
  title,
  zfill: zeroFilled,
};
