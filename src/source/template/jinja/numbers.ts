/** Python's numbers, on plain data: a float stays a float, and an integer keeps all its digits. */
import { ExactNumber, float, integer, type Numeric } from "../../../system/toml.ts";
import { OverLimit, spend } from "../budget.ts";

/** Python prints no more either. */
const MOST_DIGITS = 4300;

export function isNumeric(value: unknown): value is Numeric {
  return typeof value === "number" || value instanceof ExactNumber;
}

export function isFloat(value: unknown): boolean {
  return value instanceof ExactNumber ? value.isFloat : typeof value === "number" && !Number.isInteger(value);
}

/** In a form that `<` and `==` compare exactly. */
export function magnitude(value: Numeric): number | bigint {
  return typeof value === "number" ? value : value.value;
}

function checkDigits(digits: number): void {
  spend(digits);
  if (digits > MOST_DIGITS) {
    throw new OverLimit(`it makes a number of more than the limit of ${MOST_DIGITS} digits`);
  }
}

/** A number as a template writes it. */
export function parseNumber(text: string): Numeric {
  if (/[.e]/i.test(text)) return float(Number(text));
  checkDigits(text.length);
  return integer(BigInt(text));
}

/** Without its fraction. */
export function truncated(value: Numeric): bigint {
  const exact = magnitude(value);
  if (typeof exact === "bigint") return exact;
  if (!Number.isFinite(exact)) throw new Error(`${value} cannot be made an integer`);
  return BigInt(Math.trunc(exact));
}

/** A remainder has the sign of the divisor. */
const ON_NUMBERS: Readonly<Record<string, (a: number, b: number) => number>> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "//": (a, b) => Math.floor(a / b),
  "%": (a, b) => a % b !== 0 && a < 0 !== b < 0 ? a % b + b : a % b,
  "**": (a, b) => a ** b,
};

const remainder = (a: bigint, b: bigint): bigint => (a % b + b) % b;

const ON_BIG_INTEGERS: Readonly<Record<string, (a: bigint, b: bigint) => bigint>> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "//": (a, b) => (a - remainder(a, b)) / b,
  "%": remainder,
  "**"(a, b) {
    if (a > 1 || a < -1) checkDigits(Number(b) * Math.min(Math.log10(Math.abs(Number(a))), String(a).length));
    return a ** b;
  },
};

/** Undefined for an operator that is not arithmetic. */
export function calculate(operator: string, a: Numeric, b: Numeric): Numeric | undefined {
  const [left, right] = [Number(a), Number(b)];
  const result = ON_NUMBERS[operator]?.(left, right);
  if (result === undefined) return undefined;
  const isNegativePower = operator === "**" && right < 0;
  if (isNegativePower ? left === 0 : right === 0 && ["/", "//", "%"].includes(operator)) {
    throw new Error("this divides by zero");
  }
  if (isFloat(a) || isFloat(b) || operator === "/" || isNegativePower) return float(result);
  // Adding zero turns -0 into 0.
  if (typeof a === "number" && typeof b === "number" && Number.isSafeInteger(result)) return result + 0;
  const exact = ON_BIG_INTEGERS[operator]!(truncated(a), truncated(b));
  checkDigits(String(exact).length);
  return integer(exact);
}

/** With so many decimals. A number that is exactly halfway goes to the even side, where `toFixed` goes up. */
export function withDecimals(value: number, decimals: number): string {
  const isHalfway = Math.abs(value * 2 ** (decimals + 1)) % 2 === 1;
  const shortened = isHalfway ? value.toFixed(decimals + 1).replace(/\.?5$/, "") : "";
  return /[02468]$/.test(shortened) ? shortened : value.toFixed(decimals);
}

export function round(value: unknown, decimals: number, method: unknown): Numeric {
  const scale = 10 ** decimals;
  if (method === "floor" || method === "ceil") return float(Math[method](Number(value) * scale) / scale + 0);
  const isInteger = isNumeric(value) && !isFloat(value);
  if (isInteger && decimals >= 0) return value;
  const rounded = decimals >= 0
    ? Number(withDecimals(Number(value), decimals))
    : Number(withDecimals(Number(value) / 10 ** -decimals, 0)) * 10 ** -decimals;
  return isInteger ? integer(truncated(rounded)) : float(rounded);
}
