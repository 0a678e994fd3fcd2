/** Between the library's values and plain data, in which a number may be an `ExactNumber`. */
import { Environment, type Interpreter } from "@huggingface/jinja";
import { ExactNumber, float, integer } from "../../../system/toml.ts";
import { checkBytes, checkItems, spend, spendOnText } from "../budget.ts";
import { dateText } from "./print.ts";

export type Value = ReturnType<Interpreter["evaluate"]>;

/** The parts of the library's syntax tree that we look at. */
export interface Node {
  readonly type: string;
  readonly value?: unknown;
  readonly [part: string]: unknown;
}

function wrapByLibrary(data: unknown): Value {
  return new Environment().set("value", data);
}

/** The library does not export its classes. */
function classOf(sample: unknown): new (value: unknown) => Value {
  return wrapByLibrary(sample).constructor as new (value: unknown) => Value;
}

const StringValue = classOf("");
const BooleanValue = classOf(true);
const IntegerValue = classOf(1);
const FloatValue = classOf(0.5);
const ArrayValue = classOf([]);
const ObjectValue = classOf({});
const FunctionValue = classOf(() => {});

export function wrapList(items: readonly Value[]): Value {
  return new ArrayValue(items);
}

export function wrapTable(entries: Iterable<readonly [string, Value]>): Value {
  return new ObjectValue(new Map(entries));
}

export function wrap(data: unknown): Value {
  spend(1);
  if (typeof data === "string") return new StringValue(data);
  if (typeof data === "boolean") return new BooleanValue(data);
  if (typeof data === "number") return Number.isInteger(data) ? new IntegerValue(data) : new FloatValue(data);
  if (typeof data === "function") return new FunctionValue((args: Value[]) => wrap(data(...args.map(plain))));
  if (typeof data !== "object" || data === null) return wrapByLibrary(data);
  if (data instanceof ExactNumber) {
    return data.isFloat ? new FloatValue(data.value) : new IntegerValue(data.value);
  }
  if (data instanceof Date) return new StringValue(dateText(data));
  if (Array.isArray(data)) return wrapList(Array.from(data.keys(), (index) => wrapPart(data, index)));
  return wrapTable(Object.keys(data).map((key) => [key, wrapPart(data, key)]));
}

/** A part that has a getter is read only once it is used: it may be the very var that is being filled in. */
function wrapPart(data: object, key: string | number): Value {
  const { get, value } = Object.getOwnPropertyDescriptor(data, key) ?? {};
  if (!get) return wrap(value);
  let wrapped: Value | undefined;
  const real = (): Value => wrapped ??= wrap(get());
  return new Proxy({} as Value, {
    get: (_, name) => Reflect.get(real(), name),
    getPrototypeOf: () => Object.getPrototypeOf(real()),
  });
}

/** `seen` counts the text so far: a list may hold one long text many times over, and so take little memory. */
function unwrap(wrapped: Value, seen: { characters: number }): unknown {
  spend(1);
  const value: unknown = wrapped.value;
  if (typeof value === "string") {
    seen.characters += value.length;
    checkBytes(seen.characters);
    return value;
  }
  if (typeof value === "bigint") return integer(value);
  if (wrapped.type === "FloatValue") return float(value as number);
  if (wrapped.type === "NullValue") return null;
  if (Array.isArray(value)) return value.map((item) => unwrap(item, seen));
  if (!(value instanceof Map)) return value;
  return Object.fromEntries([...value].map(([key, item]) => [key, unwrap(item, seen)]));
}

/** Refuses a value that holds more text than a template may give. */
export function plain(wrapped: Value): unknown {
  return unwrap(wrapped, { characters: 0 });
}

/** What is done with a value next takes time by its size. */
export function spendOnValue({ value }: Value): void {
  if (typeof value === "string") spendOnText(value.length);
  else if (Array.isArray(value)) {
    checkItems(value.length);
    spend(1 + value.length);
  } else spend(1);
}

/** A node for a value that is worked out already, so that the library does not do that again. */
export function evaluated(value: Value): Node {
  return { type: "Evaluated", value };
}
