/** The `math` helper. Integers stay integers, so 7 / 2 is 3, and a whole float prints with no fraction. */
import { TemplateError } from "../dialect.ts";

type Value = bigint | number | boolean;

/** From the loosest to the tightest. */
const LEVELS = [["||"], ["&&"], ["==", "!=", "<", "<=", ">", ">="], ["+", "-"], ["*", "/", "%"], ["^"]];
const POWER = LEVELS.length - 1;

const FUNCTIONS = new Map<string, (...args: Value[]) => Value>([
  ["min", (...args) => args.reduce((a, b) => b < a ? b : a)],
  ["max", (...args) => args.reduce((a, b) => b > a ? b : a)],
  ["floor", (value) => Math.floor(Number(value))],
  ["ceil", (value) => Math.ceil(Number(value))],
  ["round", (value) => Math.sign(Number(value)) * Math.round(Math.abs(Number(value)))],
]);

const ON_INTEGERS: Readonly<Record<string, (a: bigint, b: bigint) => bigint>> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "%": (a, b) => a % b,
};

const ON_OTHERS: Readonly<Record<string, (a: number, b: number) => Value>> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "%": (a, b) => a % b,
  "^": (a, b) => a ** b,
  "==": (a, b) => a === b,
  "!=": (a, b) => a !== b,
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
  "&&": (a, b) => Boolean(a && b),
  "||": (a, b) => Boolean(a || b),
};

export function math(text: string): string {
  const words = text.match(/\d*\.\d+|\d+\.?|[a-z]+|[=!<>]=|&&|\|\||\S/g) ?? [];
  let at = 0;
  const problem = (reason: string, hint: string): TemplateError =>
    new TemplateError(`math cannot work out "${text.slice(0, 60)}": ${reason}`, undefined, hint);
  const unexpected = (word = "the end"): TemplateError =>
    problem(`it did not expect ${word}`, `use numbers, + - * / % ^ and ${[...FUNCTIONS.keys()].join(", ")}`);

  const apply = (operator: string, a: Value, b: Value): Value => {
    const exact = ON_INTEGERS[operator];
    if (!exact || typeof a !== "bigint" || typeof b !== "bigint") {
      return ON_OTHERS[operator]!(Number(a), Number(b));
    }
    if (b === 0n && "/%".includes(operator)) throw problem("it divides by zero", "change the divisor");
    const result = exact(a, b);
    if (BigInt.asIntN(64, result) !== result) throw problem("it is too large", "write a number as 1.0");
    return result;
  };
  const inBrackets = (): Value[] => {
    const values = [level(0)];
    for (let word = words[at++]; word !== ")"; word = words[at++]) {
      if (word !== ",") throw unexpected(word);
      values.push(level(0));
    }
    return values;
  };
  const operand = (): Value => {
    const word = words[at++];
    if (word === undefined) throw unexpected();
    if (word === "(") return inBrackets()[0]!;
    if (word === "-") return apply("-", 0n, level(POWER));
    if (word === "!") return !operand();
    if (word === "true" || word === "false") return word === "true";
    if (/\d/.test(word)) return word.includes(".") ? Number(word) : BigInt(word);
    const named = FUNCTIONS.get(word);
    if (!named || words[at++] !== "(") throw unexpected(word);
    return named(...inBrackets());
  };
  const level = (index: number): Value => {
    if (index === LEVELS.length) return operand();
    let value = level(index + 1);
    while (LEVELS[index]!.includes(words[at] ?? "")) value = apply(words[at++]!, value, level(index + 1));
    return value;
  };

  const result = level(0);
  if (at < words.length) throw unexpected(words[at]);
  return String(result);
}
