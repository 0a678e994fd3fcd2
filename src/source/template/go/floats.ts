/** Floats as Go writes them. Go rounds the exact value, and a half goes to the even side. */

/** The number is 0.`digits` times ten to the power `point`. There are no zeros at the end of `digits`. */
interface Decimal {
  readonly digits: string;
  readonly point: number;
}

function decimal(digits: string, point: number): Decimal {
  const trimmed = digits.replace(/0+$/, "");
  return { digits: trimmed, point: trimmed === "" ? 1 : point };
}

export function shortest(value: number): Decimal {
  const [digits, exponent] = value.toExponential().split("e");
  return decimal(digits!.replace(".", ""), Number(exponent) + 1);
}

function exact(value: number): Decimal {
  let doublings = 0;
  for (; !Number.isInteger(value); value *= 2) doublings++;
  const digits = String(BigInt(value) * 5n ** BigInt(doublings));
  return decimal(digits, digits.length - doublings);
}

function rounded({ digits, point }: Decimal, count: number): Decimal {
  if (count >= digits.length) return { digits, point };
  if (count < 0) return decimal("", 0);
  const [kept, rest] = [digits.slice(0, count), digits.slice(count)];
  const goesUp = rest === "5" ? Number(kept.at(-1) ?? 0) % 2 === 1 : rest > "5";
  if (!goesUp) return decimal(kept, point);
  const raised = String(BigInt(kept) + 1n);
  return decimal(raised, point + raised.length - kept.length);
}

function plainForm({ digits, point }: Decimal, decimals: number): string {
  const whole = point > 0 ? digits.slice(0, point).padEnd(point, "0") : "0";
  const fraction = point > 0 ? digits.slice(point) : "0".repeat(-point) + digits;
  return decimals > 0 ? `${whole}.${fraction.padEnd(decimals, "0")}` : whole;
}

function exponentForm({ digits, point }: Decimal, decimals: number): string {
  const exponent = String(Math.abs(point - 1)).padStart(2, "0");
  return `${plainForm({ digits, point: 1 }, decimals)}e${point < 1 ? "-" : "+"}${exponent}`;
}

/** With no `precision`, it has as few digits as tell it from every other float. */
export function floatText(value: number, verb: "e" | "f" | "g", precision?: number): string {
  if (Number.isNaN(value)) return "NaN";
  if (value < 0 || Object.is(value, -0)) return `-${floatText(-value, verb, precision).replace("+I", "I")}`;
  if (value === Infinity) return "+Inf";
  let number = shortest(value);
  if (precision !== undefined) {
    const all = exact(value);
    number = rounded(all, { e: precision + 1, f: all.point + precision, g: precision || 1 }[verb]);
  }
  const { digits: { length }, point } = number;
  if (verb === "e") return exponentForm(number, precision ?? length - 1);
  if (verb === "f") return plainForm(number, precision ?? length - point);
  const needsExponent = point - 1 < -4 || point - 1 >= (precision === undefined ? 6 : precision || 1);
  return needsExponent ? exponentForm(number, length - 1) : plainForm(number, length - point);
}
