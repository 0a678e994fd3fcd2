import { parse, TomlError } from "smol-toml";
import * as v from "valibot";
import { Failure } from "./errors.ts";
import { suggest } from "./words.ts";

export function parseToml(text: string, file: string): Record<string, unknown> {
  try {
    return parse(text);
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    const cause = error.message.split("\n")[0]!.replace("Invalid TOML document: ", "");
    throw new Failure(`${file}:${error.line}: ${cause}`, "mend that line; the file must be TOML");
  }
}

export function tomlKey(key: string): string {
  return /^[\w-]+$/.test(key) ? key : JSON.stringify(key).replaceAll("\x7f", "\\u007f");
}

/** A table with these keys and no others. An unknown key is answered with the nearest known one. */
export function table<const Entries extends v.ObjectEntries>(
  entries: Entries,
): v.StrictObjectSchema<Entries, v.ErrorMessage<v.StrictObjectIssue>> {
  return v.strictObject(entries, (issue: v.StrictObjectIssue) => {
    if (issue.expected === "never") {
      return `unknown key\n${suggest(String(issue.input), Object.keys(entries))}`;
    }
    return issue.input === undefined
      ? "this key is required\nadd it"
      : `expected a table, found ${issue.received}`;
  });
}

/** One of a few words. */
export function oneOf<const Words extends readonly string[]>(
  words: Words,
): v.PicklistSchema<Words, v.ErrorMessage<v.PicklistIssue>> {
  return v.picklist(
    words,
    (issue: v.PicklistIssue) => `${issue.received} is not allowed\n${suggest(String(issue.input), words)}`,
  );
}

/** The `version` key of a file whose format is at version 1. */
export const VERSION_1 = v.optional(
  v.literal(
    1,
    ({ input, received }) =>
      typeof input === "number" && input > 1
        ? `format ${received} is newer than this dotfiler\nupdate dotfiler`
        : `expected 1, found ${received}\nwrite: version = 1`,
  ),
);

/** A value that a schema refuses. */
export class InvalidValue extends Failure {
  /** `expected` is the validator's name for the type that was wanted, such as `string`. */
  constructor(message: string, hint: string, readonly expected: string | null) {
    super(message, hint);
  }
}

/** Checks parsed data. A schema's message may carry a hint on its second line. */
export function validate<Schema extends v.GenericSchema>(
  schema: Schema,
  data: unknown,
  file: string,
): v.InferOutput<Schema> {
  const result = v.safeParse(schema, data, {
    abortEarly: true,
    message: (issue) => `expected ${issue.expected?.replace("Object", "a table")}, found ${issue.received}`,
  });
  if (result.success) return result.output;
  const [issue] = result.issues;
  const key = (issue.path ?? []).map((item) => tomlKey(String(item.key))).join(".");
  const [cause, hint = "correct that value"] = issue.message.split("\n");
  throw new InvalidValue(`${file}: ${key}: ${cause}`, hint, issue.expected);
}

/** A list of strings; one string counts as a list of one. */
export const STRINGS = v.pipe(
  v.union(
    [v.string(), v.array(v.string())],
    (issue) => `expected a string or a list of strings, found ${issue.received}`,
  ),
  v.transform((value) => [value].flat()),
);

/** A table whose keys are the user's own. To the validator a list would pass for one. */
export function tableOf<Value extends v.GenericSchema>(
  value: Value,
): v.GenericSchema<Record<string, v.InferInput<Value>>, Record<string, v.InferOutput<Value>>> {
  const record = v.record(v.string(), value);
  // The validator would drop these names without a word.
  const refusal = (input: unknown): string | undefined => {
    const name = ["__proto__", "constructor", "prototype"].find((name) => Object.hasOwn(Object(input), name));
    return Array.isArray(input)
      ? "expected a table, found a list"
      : name && `"${name}" cannot be a name here\nchoose another`;
  };
  return v.lazy((input) => refusal(input) ? v.never(refusal(input)) : record);
}
