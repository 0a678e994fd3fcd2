/** Python's operators and tests, on plain data, where the library lacks them or reads them otherwise. */
import { checkItems, spend, spendOnText } from "../budget.ts";
import { calculate, isFloat, isNumeric, magnitude } from "./numbers.ts";
import { printed } from "./print.ts";
import { format } from "./strings.ts";

function comparable(value: unknown): unknown {
  return typeof value === "boolean" ? Number(value) : isNumeric(value) ? magnitude(value) : value;
}

function isContainer(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !isNumeric(value);
}

export function equal(first: unknown, second: unknown): boolean {
  const [a, b] = [comparable(first), comparable(second)];
  if (typeof a === "string") spendOnText(a.length);
  else spend(1);
  if (isContainer(a) && isContainer(b)) {
    const keys = Object.keys(a);
    return Array.isArray(a) === Array.isArray(b) && keys.length === Object.keys(b).length &&
      keys.every((key) => Object.hasOwn(b, key) && equal(a[key], b[key]));
  }
  // Only == compares a bigint with a number.
  return isNumeric(first) && isNumeric(second) ? a == b : a === b;
}

function compare<T>(operator: string, a: T, b: T): boolean | undefined {
  return { "<": a < b, "<=": a <= b, ">": a > b, ">=": a >= b }[operator];
}

/** Python refuses a float as the count. It is taken here, since `/` and `round` give such. */
function repeated(value: unknown, count: unknown): unknown {
  if (!isNumeric(count)) return undefined;
  const times = Math.max(0, Math.trunc(Number(count)));
  if (typeof value === "string") {
    spendOnText(value.length * times);
    return value.repeat(times);
  }
  if (!Array.isArray(value)) return undefined;
  checkItems(value.length * times);
  return Array.from({ length: value.length * times }, (_, index) => value[index % value.length]);
}

/** Undefined leaves the operator to the library. */
export function operate(operator: string, a: unknown, b: unknown): unknown {
  if (operator === "~") return printed(a) + printed(b);
  if (operator === "==" || operator === "!=") return equal(a, b) === (operator === "==");
  if ((operator === "in" || operator === "not in") && Array.isArray(b)) {
    return b.some((item) => equal(a, item)) === (operator === "in");
  }
  if (isNumeric(a) && isNumeric(b)) {
    return calculate(operator, a, b) ?? compare(operator, magnitude(a), magnitude(b));
  }
  if (operator === "*") return repeated(a, b) ?? repeated(b, a);
  if (operator === "%" && typeof a === "string") return format(a, ...[b].flat());
  if (typeof a === "string" && typeof b === "string") return compare(operator, a, b);
  // Python refuses to add a text to something else. The library allows it, so templates may count on that.
  const addsText = operator === "+" && [a, b].some((side) => typeof side === "string");
  return addsText && [a, b].some((side) => isNumeric(side) || isContainer(side))
    ? printed(a) + printed(b)
    : undefined;
}

function hasParity(value: unknown, parity: number): boolean {
  if (!isNumeric(value)) throw new Error("only a number is even or odd");
  return equal(calculate("%", value, 2), parity);
}

/** The tests after `is` that the library lacks, or that fail there on a float or a big integer. */
export const NUMBER_TESTS: Readonly<Record<string, (value: unknown) => boolean>> = {
  even: (value) => hasParity(value, 0),
  float: isFloat,
  odd: (value) => hasParity(value, 1),
};

/** The tests that `select` and `reject` can name. */
export function passes(value: unknown, test?: unknown, other?: unknown): boolean {
  if (test === undefined) return isContainer(value) ? Object.keys(value).length > 0 : !!comparable(value);
  if (test === "defined") return value !== undefined;
  if (test === "none") return value === null;
  if (test === "string") return typeof value === "string";
  if (test === "in") return Boolean(operate("in", value, other) ?? String(other).includes(String(value)));
  if (test === "ne" || test === "!=") return !equal(value, other);
  if (test === "eq" || test === "==" || test === "equalto") return equal(value, other);
  throw new Error(`there is no test "${test}" for select and reject`);
}
