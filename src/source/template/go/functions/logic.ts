/** Defaults, tests of a value's type, and ways to stop. */
import { TemplateError } from "../../dialect.ts";
import { isInteger, isList, isNil, isSame, isTrue, Struct, Table, typeName, type Value } from "../values.ts";
import { Aborted, anything, boolean, type Functions, string, takes, takesMore } from "./function.ts";

function kindOf(value: Value): string {
  if (isNil(value)) return "invalid";
  if (isList(value)) return "slice";
  if (value instanceof Table) return "map";
  return value instanceof Struct ? "struct" : typeName(value);
}

/** Which of Go's integers a number is depends on the parser that read it, so it passes for each. */
function testBy(nameOf: (value: Value) => string): (args: readonly Value[]) => Value {
  return takes(
    [string, anything],
    (name, value) => name === nameOf(value) || (isInteger(value) && /^u?int64$/.test(name)),
  );
}

export const LOGIC: Functions = {
  default: takesMore([anything], anything, ([given], fallback) => isTrue(given) ? given : fallback),
  empty: takes([anything], (value) => !isTrue(value)),
  coalesce: (values) => values.find(isTrue) ?? null,
  all: (values) => values.every(isTrue),
  any: (values) => values.some(isTrue),
  ternary: takes([anything, anything, boolean], (yes, no, test) => test ? yes : no),
  deepEqual: takes([anything, anything], isSame),
  typeOf: takes([anything], typeName),
  typeIs: testBy(typeName),
  typeIsLike: testBy(typeName),
  kindOf: takes([anything], kindOf),
  kindIs: testBy(kindOf),
  fail: takes([string], (message) => {
    throw new TemplateError(`the template stops with: ${message}`, undefined, "give it what it asks for");
  }),
  abortEmpty: takes([], () => {
    throw new Aborted("the template gives nothing");
  }),
  // A template is also rendered for status, for completions and at login, so it gets no say on the terminal.
  warnf: () => "",
  debugf: () => "",
  stdinIsATTY: takes([], () => false),
};
