/** Every function, by name. A new one is a line in one of these tables, and a word in `docs/templates.md`. */
import { Failure, messageOf } from "../../../../system/errors.ts";
import { closest } from "../../../../system/words.ts";
import { checkItems, spend, spendOnText } from "../../budget.ts";
import { TemplateError } from "../../dialect.ts";
import { fromPlain, isList, type Value } from "../values.ts";
import { BUILT_IN } from "./built_in.ts";
import { DATES } from "./dates.ts";
import { DICTS } from "./dicts.ts";
import { ENCODINGS } from "./encodings.ts";
import { FORMATS } from "./formats.ts";
import type { Caller, GoFunction } from "./function.ts";
import { LISTS } from "./lists.ts";
import { LOGIC } from "./logic.ts";
import { MACHINE } from "./machine.ts";
import { MATH } from "./math.ts";
import { PATHS } from "./paths.ts";
import { REGEXES } from "./regexes.ts";
import { STRINGS } from "./strings.ts";
import { VAULTS } from "./vaults.ts";
import { VERSIONS } from "./versions.ts";
import { WORDS } from "./words.ts";

export const FUNCTIONS: ReadonlyMap<string, GoFunction> = new Map(
  [BUILT_IN, LOGIC, STRINGS, WORDS, LISTS, DICTS, MATH, REGEXES, PATHS, ENCODINGS, FORMATS, DATES, VERSIONS]
    .concat(MACHINE, VAULTS).flatMap((table) => Object.entries(table)),
);

/** sprig has a second name, such as `mustFirst`, for each of these. Both stop at an error. */
const WITH_MUST = new Set(
  ("append chunk compact deepCopy first fromJson has initial last merge mergeOverwrite prepend push " +
    "regexFind regexFindAll regexReplaceAll regexReplaceAllLiteral regexSplit rest reverse slice " +
    "toJson toRawJson uniq without").split(" "),
);

function find(name: string, { context: { functions = {} } }: Caller): GoFunction | undefined {
  if (Object.hasOwn(functions, name)) return (args) => fromPlain(functions[name]!(...args));
  const plainName = name.replace(/^must([A-Z])/, (_, letter: string) => letter.toLowerCase());
  return FUNCTIONS.get(WITH_MUST.has(plainName) ? plainName : name);
}

function spendOn(value: Value): void {
  if (typeof value === "string") spendOnText(value.length);
  else if (isList(value)) {
    checkItems(value.length);
    spend(value.length);
  }
}

export function functionNamed(name: string, caller: Caller): (args: readonly Value[]) => Value {
  const found = find(name, caller);
  if (!found) {
    const near = closest(name, FUNCTIONS.keys());
    throw new TemplateError(
      `dotfiler has no template function "${name}"`,
      undefined,
      `${near ? `did you mean ${near}? If not, ` : ""}give the value as a var, or get it with output`,
    );
  }
  return (args) => {
    args.forEach(spendOn);
    try {
      const result = found(args, caller);
      spendOn(result);
      return result;
    } catch (error) {
      if (error instanceof TemplateError || error instanceof Failure) throw error;
      throw new TemplateError(`${name}: ${messageOf(error)}`);
    }
  };
}
