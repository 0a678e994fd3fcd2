import { parse, TomlError } from "smol-toml";
import * as v from "valibot";
import { Failure } from "./errors.ts";
import { suggest } from "./words.ts";

/** A float as Python prints it, which is TOML too. */
export function floatText(value: number): string {
  if (Number.isNaN(value)) return "nan";
  if (!Number.isFinite(value)) return value > 0 ? "inf" : "-inf";
  if (value === 0) return Object.is(value, -0) ? "-0.0" : "0.0";
  if (Math.abs(value) < 1e-4 || Math.abs(value) >= 1e16) {
    return value.toExponential().replace(/(?<=e.)\d$/, "0$&");
  }
  return Number.isInteger(value) ? `${value}.0` : String(value);
}

/** What a plain number would lose: a float with no fraction, such as 11.0 or inf, or an integer of over 53 bits. */
export class ExactNumber {
  /** A `bigint` for an integer. */
  constructor(readonly value: number | bigint) {}

  get isFloat(): boolean {
    return typeof this.value === "number";
  }

  valueOf(): number {
    return Number(this.value);
  }

  toString(): string {
    return typeof this.value === "number" ? floatText(this.value) : String(this.value);
  }

  /** Values are compared as JSON, so this differs from every string and plain number. */
  toJSON(): { exactNumber: string } {
    return { exactNumber: this.toString() };
  }
}

/** A plain number is an integer if it is whole, and else a float. */
export type Numeric = number | ExactNumber;

export function float(value: number): Numeric {
  return Number.isFinite(value) && !Number.isInteger(value) ? value : new ExactNumber(value);
}

export function integer(value: bigint): Numeric {
  return Number.isSafeInteger(Number(value)) ? Number(value) : new ExactNumber(value);
}

/** For parsers that give each integer as a `bigint`, so that any other number is a float. */
export function withExactNumber(value: unknown): unknown {
  return typeof value === "bigint" ? integer(value) : typeof value === "number" ? float(value) : value;
}

/** Not a list, a date or a number. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof Date) &&
    !(value instanceof ExactNumber);
}

/** Changes each value that is neither a list nor a table, at any depth. */
export function mapScalars(value: unknown, change: (scalar: unknown) => unknown): unknown {
  if (Array.isArray(value)) return value.map((item) => mapScalars(item, change));
  if (!isRecord(value)) return change(value);
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, mapScalars(item, change)]));
}

export function parseToml(text: string, file: string): Record<string, unknown> {
  try {
    return mapScalars(parse(text, { integersAsBigInt: true }), withExactNumber) as Record<string, unknown>;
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

/** Checks parsed data, and gives it with plain numbers. A schema's message may carry a hint on its second line. */
export function validate<Schema extends v.GenericSchema>(
  schema: Schema,
  data: unknown,
  file: string,
): v.InferOutput<Schema> {
  const plain = mapScalars(data, (value) => value instanceof ExactNumber ? Number(value) : value);
  const result = v.safeParse(schema, plain, {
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
  // In a record the validator drops these names without a word. In a map it keeps them.
  const throughMap = v.pipe(
    v.custom<Record<string, v.InferInput<Value>>>(isRecord),
    v.transform((input) => new Map(Object.entries(input))),
    v.map(v.string(), value),
    v.transform((entries) => Object.fromEntries(entries)),
  );
  return v.lazy((input) => {
    if (Array.isArray(input)) return v.never("expected a table, found a list");
    const names = ["__proto__", "constructor", "prototype"];
    return names.some((name) => Object.hasOwn(Object(input), name)) ? throughMap : record;
  });
}

/** A table's value, and never what every object inherits under that name, such as `constructor`. */
export function ownValue<Value>(table: Readonly<Record<string, Value>>, name: string): Value | undefined {
  return Object.hasOwn(table, name) ? table[name] : undefined;
}

/** Tables are merged at every depth. Otherwise the later value wins. */
export function mergedTables(tables: readonly Readonly<Record<string, unknown>>[]): Record<string, unknown> {
  const merged = new Map<string, unknown>();
  for (const [key, value] of tables.flatMap(Object.entries)) {
    const old = merged.get(key);
    merged.set(key, isRecord(old) && isRecord(value) ? mergedTables([old, value]) : value);
  }
  return Object.fromEntries(merged);
}
