/** The functions of the language itself. `and` and `or` are in `evaluate.ts`, since they skip arguments. */
import { utf8 } from "../../../../system/bytes.ts";
import { isNumeric, magnitude } from "../../jinja/numbers.ts";
import { joined, replaceMatches } from "../../jinja/text_builder.ts";
import { textOf } from "../format.ts";
import { hex } from "../literals.ts";
import { printf } from "../printf.ts";
import {
  byBytes,
  describe,
  fromPlain,
  isInteger,
  isList,
  isNil,
  isSame,
  isTrue,
  Table,
  typeName,
  type Value,
} from "../values.ts";
import {
  anything,
  type Functions,
  type GoFunction,
  string,
  takes,
  takesMore,
  wrongType,
} from "./function.ts";

function cannotCompare(a: Value, b: Value): Error {
  return new Error(`${describe(a)} cannot be compared with ${describe(b)}`);
}

function isEqual(a: Value, b: Value): boolean {
  if (isNil(a) || isNil(b)) return isSame(a, b);
  if (typeName(a) !== typeName(b) || isList(a) || a instanceof Table) throw cannotCompare(a, b);
  return isSame(a, b);
}

function isLess(a: Value, b: Value): boolean {
  if (typeof a === "string" && typeof b === "string") return byBytes(a, b) < 0;
  if (isNumeric(a) && isNumeric(b) && typeName(a) === typeName(b)) return magnitude(a) < magnitude(b);
  throw cannotCompare(a, b);
}

function itemOf(value: Value, key: Value): Value {
  if (value instanceof Table) return value.get(string(key)) ?? null;
  const items = typeof value === "string" ? utf8(value) : isList(value) ? value : undefined;
  if (!items) return wrongType("a list or a dict", value);
  const index = isInteger(key) ? Number(key) : wrongType("an integer", key);
  if (index < 0 || index >= items.length) throw new Error(`there is no item ${index} among ${items.length}`);
  return items[index];
}

function lengthOf(value: Value): number {
  if (typeof value === "string") return utf8(value).length;
  if (value instanceof Table) return value.keys().length;
  return isList(value) ? value.length : wrongType("a string, a list or a dict", value);
}

/** A space goes between two values of which neither is a string. */
function print(values: readonly Value[]): string {
  const hasGap = (index: number): boolean =>
    index > 0 && typeof values[index] !== "string" && typeof values[index - 1] !== "string";
  return joined(values, "", (value, index) => (hasGap(index) ? " " : "") + textOf(value));
}

function escaping(special: RegExp, escape: (found: string) => string): GoFunction {
  return (values) =>
    replaceMatches(print(values.map((value) => value ?? "<no value>")), special, ([found]) => escape(found));
}

const IN_HTML: Readonly<Record<string, string>> = {
  "<": "&lt;",
  ">": "&gt;",
  "&": "&amp;",
  "'": "&#39;",
  '"': "&#34;",
  "\0": "\ufffd",
};

export const BUILT_IN: Functions = {
  not: takes([anything], (value) => !isTrue(value)),
  eq: takesMore([anything, anything], anything, (more, a, b) => [b, ...more].some((to) => isEqual(a, to))),
  ne: takes([anything, anything], (a, b) => !isEqual(a, b)),
  lt: takes([anything, anything], isLess),
  le: takes([anything, anything], (a, b) => isLess(a, b) || isEqual(a, b)),
  gt: takes([anything, anything], (a, b) => !isLess(a, b) && !isEqual(a, b)),
  ge: takes([anything, anything], (a, b) => !isLess(a, b)),
  len: takes([anything], lengthOf),
  index: takesMore(
    [anything],
    anything,
    (keys, value) => keys.reduce(itemOf, value ?? wrongType("a list or a dict", value)),
  ),
  call: takesMore(
    [anything],
    anything,
    (args, callee) =>
      typeof callee === "function" ? fromPlain(callee(...args)) : wrongType("a function", callee),
  ),
  print,
  println: (values) => `${joined(values, " ", textOf)}\n`,
  printf: takesMore([string], anything, (args, pattern) => printf(pattern, args)),
  html: escaping(/[<>&'"\0]/g, (found) => IN_HTML[found]!),
  js: escaping(
    /[\\'"<>&=]|(?![ \x7f])[\p{C}\p{Z}]/gu,
    (found) => "\\'\"".includes(found) ? `\\${found}` : `\\u${hex(found.codePointAt(0)!, 4).toUpperCase()}`,
  ),
  urlquery: escaping(
    /[^\w.~-]/gu,
    (found) => found === " " ? "+" : joined(utf8(found), "", (byte) => `%${hex(byte, 2).toUpperCase()}`),
  ),
};
