/** The values that a template works with. Numbers are those of `system/toml.ts`, so a float stays a float. */
import { utf8 } from "../../../system/bytes.ts";
import { ExactNumber, integer, isRecord, type Numeric } from "../../../system/toml.ts";
import { spend, spendOnText } from "../budget.ts";
import { TemplateError } from "../dialect.ts";
import { dateText } from "../jinja/print.ts";
import { isFloat, isNumeric, magnitude } from "../jinja/numbers.ts";

/** `null` is Go's nil. `undefined` is no value at all, which is what a pipeline makes of nil. */
export type Value =
  | undefined
  | null
  | boolean
  | string
  | Numeric
  | readonly Value[]
  | Table
  | Struct
  | ((...args: unknown[]) => unknown);

/** A value with fields and methods, such as a time. */
export abstract class Struct {
  abstract readonly typeName: string;
  /** Undefined if there is no such field or method. */
  abstract member(name: string): ((args: readonly Value[]) => Value) | undefined;
  abstract toString(): string;
}

/** A file that is not UTF-8. It can be hashed or encoded, but not printed, since output is text. */
export class Binary extends Struct {
  readonly typeName = "binary file";

  constructor(private readonly name: string, readonly bytes: Uint8Array) {
    super();
  }

  member(): undefined {
    return undefined;
  }

  toString(): never {
    throw new TemplateError(`${this.name} is not text`, undefined, "give it to sha256sum or b64enc");
  }
}

export interface TableSource {
  /** Undefined for a key that is not there. */
  get(key: string): unknown;
  keys(): readonly string[];
  /** Set where the keys cannot be listed, and there surely are some. */
  readonly isNeverEmpty?: true;
}

/** A map. It asks its source only for the keys that are used, and a change to it never reaches the source. */
export class Table {
  readonly #values = new Map<string, Value>();

  /** `path` is where it lies below the root, for one that is from the context. */
  constructor(private readonly source?: TableSource, readonly path?: readonly string[]) {}

  static of(entries: Iterable<readonly [string, Value]>): Table {
    const table = new Table();
    for (const [key, value] of entries) table.set(key, value);
    return table;
  }

  /** Undefined for a key that is not there. */
  get(key: string): Value {
    if (this.source && !this.#values.has(key)) {
      this.#values.set(key, fromPlain(this.source.get(key), this.path && [...this.path, key]));
    }
    return this.#values.get(key);
  }

  has(key: string): boolean {
    return this.get(key) !== undefined;
  }

  set(key: string, value: Value): this {
    spend(1);
    this.#values.set(key, value ?? null);
    return this;
  }

  delete(key: string): this {
    this.#values.set(key, undefined);
    return this;
  }

  /** Sorted. */
  keys(): string[] {
    const all = new Set([...this.source?.keys() ?? [], ...this.#values.keys()]);
    spend(all.size);
    return [...all].filter((key) => !this.#values.has(key) || this.has(key)).sort(byBytes);
  }

  entries(): [string, Value][] {
    return this.keys().map((key) => [key, this.get(key) ?? null]);
  }

  get isEmpty(): boolean {
    return !this.source?.isNeverEmpty && this.keys().length === 0;
  }
}

/** From data as the rest of dotfiler has it. For a value of a template's own, this makes a copy. */
export function fromPlain(plain: unknown, path?: readonly string[]): Value {
  spend(1);
  if (Array.isArray(plain)) return plain.map((item) => fromPlain(item) ?? null);
  if (plain instanceof Table) return new Table(plain, plain.path);
  if (plain instanceof Date) return dateText(plain);
  if (typeof plain === "bigint") return integer(plain);
  if (plain instanceof Struct || !isRecord(plain)) return plain as Value;
  const get = (key: string): unknown => Object.hasOwn(plain, key) ? plain[key] : undefined;
  return new Table({ get, keys: () => Object.keys(plain) }, path);
}

export function isNil(value: Value): value is null | undefined {
  return value === null || value === undefined;
}

export function isList(value: Value): value is readonly Value[] {
  return Array.isArray(value);
}

export function isInteger(value: Value): value is Numeric {
  return isNumeric(value) && !isFloat(value);
}

export function isTrue(value: Value): boolean {
  if (isList(value)) return value.length > 0;
  if (value instanceof Table) return !value.isEmpty;
  return value instanceof ExactNumber ? Number(value) !== 0 : Boolean(value);
}

export function typeName(value: Value): string {
  if (isNil(value)) return "<nil>";
  if (isNumeric(value)) return isFloat(value) ? "float64" : "int";
  if (isList(value)) return "[]interface {}";
  if (value instanceof Table) return "map[string]interface {}";
  if (value instanceof Struct) return value.typeName;
  return typeof value === "function" ? "func" : typeof value === "boolean" ? "bool" : "string";
}

/** For an error. It never holds the value, which may be a secret. */
export function describe(value: Value): string {
  if (isNil(value)) return "nil";
  if (isNumeric(value)) return isFloat(value) ? "a float" : "an integer";
  if (isList(value)) return "a list";
  if (value instanceof Table) return "a dict";
  return value instanceof Struct ? `a ${value.typeName}` : `a ${typeof value}`;
}

export function isSame(a: Value, b: Value): boolean {
  spend(1);
  if (isNumeric(a) && isNumeric(b)) return isFloat(a) === isFloat(b) && magnitude(a) === magnitude(b);
  if (isList(a) && isList(b)) return a.length === b.length && a.every((item, at) => isSame(item, b[at]));
  if (a instanceof Table && b instanceof Table) return isSame(a.entries(), b.entries());
  if (a instanceof Struct && b instanceof Struct) return String(a) === String(b);
  return (a ?? null) === (b ?? null);
}

/** The order of UTF-8, which differs from JavaScript's for characters past U+FFFF. */
export function byBytes(a: string, b: string): number {
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  spendOnText(at);
  return (a.codePointAt(at) ?? -1) - (b.codePointAt(at) ?? -1);
}

const DECODER = new TextDecoder("utf-8", { ignoreBOM: true });

export function textFromBytes(bytes: Uint8Array): string {
  return DECODER.decode(bytes);
}

/** Go counts a string's length in bytes. */
export function sliceBytes(text: string, start: number, end?: number): string {
  const bytes = utf8(text);
  checkRange(start, end ?? bytes.length, bytes.length);
  return textFromBytes(bytes.subarray(start, end));
}

export function checkRange(start: number, end: number, length: number): void {
  if (start < 0 || start > end || end > length) {
    throw new Error(`${start} to ${end} is out of range for a length of ${length}`);
  }
}
