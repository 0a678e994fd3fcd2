/** Arithmetic. sprig makes a number of whatever it is given, and 0 of what is none. */
import { float, integer, type Numeric } from "../../../../system/toml.ts";
import { checkItems } from "../../budget.ts";
import { isNumeric, truncated } from "../../jinja/numbers.ts";
import { shortest } from "../floats.ts";
import { textOf } from "../format.ts";
import { parseDecimal, parseInteger } from "../literals.ts";
import type { Value } from "../values.ts";
import {
  anything,
  type Functions,
  type GoFunction,
  int,
  number,
  string,
  takes,
  takesMore,
} from "./function.ts";

export function toInt(value: Value): bigint {
  if (typeof value === "string") return parseInteger(value.replace(/\.0+$/, "")) ?? 0n;
  return isNumeric(value) ? truncated(value) : BigInt(value === true);
}

function toFloat(value: Value): number {
  if (typeof value === "string") return parseDecimal(value) ?? 0;
  return isNumeric(value) ? Number(value) : Number(value === true);
}

function int64(value: bigint): Numeric {
  return integer(BigInt.asIntN(64, value));
}

function divisor(value: Value): bigint {
  if (toInt(value) === 0n) throw new Error("this divides by zero");
  return toInt(value);
}

/** sprig's floats are added and multiplied as decimals, so 0.1 and 0.2 make 0.3. */
interface Decimal {
  readonly units: bigint;
  /** The power of ten that `units` counts. */
  readonly power: number;
}

function toDecimal(value: Value): Decimal {
  const size = toFloat(value);
  if (!Number.isFinite(size)) throw new Error("the number is not finite");
  const { digits, point } = shortest(Math.abs(size));
  return { units: BigInt(digits) * (size < 0 ? -1n : 1n), power: point - digits.length };
}

function unitsOf({ units, power }: Decimal, lowerPower: number): bigint {
  return units * 10n ** BigInt(power - lowerPower);
}

function add(a: Decimal, b: Decimal): Decimal {
  const power = Math.min(a.power, b.power);
  return { units: unitsOf(a, power) + unitsOf(b, power), power };
}

/** To 16 decimals, with a half rounded away from zero. */
function divide(a: Decimal, b: Decimal): Decimal {
  if (b.units === 0n) throw new Error("this divides by zero");
  const power = Math.min(a.power, b.power);
  const tenths = unitsOf(a, power - 17) / unitsOf(b, power);
  return { units: (tenths + (tenths < 0 ? -5n : 5n)) / 10n, power: -16 };
}

function floatFrom({ units, power }: Decimal): Numeric {
  return float(Number(`${units}e${power}`));
}

function onDecimals(combine: (a: Decimal, b: Decimal) => Decimal): GoFunction {
  return takesMore([toDecimal], toDecimal, (more, first) => floatFrom(more.reduce(combine, first)));
}

function onIntegers(combine: (a: bigint, b: bigint) => bigint): GoFunction {
  return takesMore([toInt], toInt, (more, first) => int64(more.reduce(combine, first)));
}

function steps(start: number, stop: number, step: number): number[] {
  const length = step === 0 ? 0 : Math.max(0, Math.ceil((stop - start) / step));
  checkItems(length);
  return Array.from({ length }, (_, index) => start + index * step);
}

function seq(bounds: readonly number[]): string {
  if (bounds.length === 0 || bounds.length > 3) return "";
  const [start, end] = [bounds.length === 1 ? 1 : bounds[0]!, bounds.at(-1)!];
  const direction = end < start ? -1 : 1;
  return steps(start, end + direction, bounds.length === 3 ? bounds[1]! : direction).join(" ");
}

const max = onIntegers((a, b) => b > a ? b : a);

export const MATH: Functions = {
  int: takes([toInt], int64),
  int64: takes([toInt], int64),
  float64: takes([toFloat], float),
  atoi: takes([string], (text) => /^[+-]?\d{1,19}$/.test(text) ? int64(BigInt(text)) : 0),
  toDecimal: takes([anything], (value) => int64(parseInteger(textOf(value).replace(/^[+-]?/, "$&0o")) ?? 0n)),
  add: takesMore([], toInt, (all) => int64(all.reduce((a, b) => a + b, 0n))),
  add1: takes([toInt], (value) => int64(value + 1n)),
  sub: takes([toInt, toInt], (a, b) => int64(a - b)),
  mul: onIntegers((a, b) => BigInt.asIntN(64, a * b)),
  div: takes([toInt, divisor], (a, b) => int64(a / b)),
  mod: takes([toInt, divisor], (a, b) => int64(a % b)),
  max,
  biggest: max,
  min: onIntegers((a, b) => b < a ? b : a),
  addf: takesMore([], toDecimal, (all) => floatFrom(all.reduce(add, toDecimal(0)))),
  add1f: takes([toDecimal], (value) => floatFrom(add(value, toDecimal(1)))),
  subf: onDecimals((a, b) => add(a, { ...b, units: -b.units })),
  mulf: onDecimals((a, b) => ({ units: a.units * b.units, power: a.power + b.power })),
  divf: onDecimals(divide),
  maxf: takesMore([toFloat], toFloat, (more, first) => float(Math.max(first, ...more))),
  minf: takesMore([toFloat], toFloat, (more, first) => float(Math.min(first, ...more))),
  floor: takes([toFloat], (value) => float(Math.floor(value))),
  ceil: takes([toFloat], (value) => float(Math.ceil(value))),
  round: takesMore([toFloat, int], number, ([half = 0.5], value, places) => {
    const scaled = value * 10 ** places;
    return float((scaled % 1 >= half ? Math.ceil(scaled) : Math.floor(scaled)) / 10 ** places);
  }),
  until: takes([int], (count) => steps(0, count, count < 0 ? -1 : 1)),
  untilStep: takes([int, int, int], steps),
  seq: takesMore([], int, seq),
};
