/** Python's string methods and operators, where the library lacks them or reads them otherwise. */
import { printed } from "./filters.ts";

function stripper(sides: "start" | "end" | "both"): (text: string, characters?: unknown) => string {
  return (text, characters) => {
    const set = typeof characters === "string" ? `[${RegExp.escape(characters)}]+` : "\\s+";
    return text.replace(
      new RegExp({ start: `^${set}`, end: `${set}$`, both: `^${set}|${set}$` }[sides], "gu"),
      "",
    );
  };
}

export const STRING_METHODS: Readonly<Record<string, (text: string, ...args: unknown[]) => unknown>> = {
  count: (text, part) => text.split(String(part)).length - 1,
  find: (text, part) => text.indexOf(String(part)),
  format(text, ...args) {
    let next = 0;
    return text.replace(/\{\{|\}\}|\{([^{}]*)\}/g, (whole, field?: string) => {
      if (field === undefined) return whole[0]!;
      const index = field === "" ? next++ : Number(field);
      if (!(index in args)) throw new Error(`format cannot fill in ${whole}`);
      return printed(args[index]);
    });
  },
  join: (text, list) => (list as unknown[]).map(printed).join(text),
  ljust: (text, width, fill = " ") => text.padEnd(Number(width), String(fill)),
  lstrip: stripper("start"),
  rjust: (text, width, fill = " ") => text.padStart(Number(width), String(fill)),
  rstrip: stripper("end"),
  splitlines: (text) => text === "" ? [] : text.replace(/\r?\n$/, "").split(/\r?\n/),
  strip: stripper("both"),
  zfill: (text, width) => text.padStart(Number(width), "0"),
};

export function equal(a: unknown, b: unknown): boolean {
  const comparable = (value: unknown): unknown => typeof value === "boolean" ? Number(value) : value;
  return JSON.stringify(comparable(a)) === JSON.stringify(comparable(b));
}

/** Undefined leaves the operator to the library. */
export function operate(operator: string, a: unknown, b: unknown): unknown {
  if (operator === "==" || operator === "!=") return equal(a, b) === (operator === "==");
  if (typeof a !== "string") return undefined;
  if (operator === "*" && typeof b === "number") return a.repeat(Math.max(0, b));
  if (typeof b !== "string") return undefined;
  return { "<": a < b, "<=": a <= b, ">": a > b, ">=": a >= b }[operator];
}

/** The tests that `select` and `reject` can name. */
export function passes(value: unknown, test?: unknown, other?: unknown): boolean {
  if (test === undefined) return typeof value === "object" ? Object.keys(value ?? {}).length > 0 : !!value;
  if (test === "defined") return value !== undefined;
  if (test === "none") return value === null;
  if (test === "string") return typeof value === "string";
  if (test === "in") return (other as unknown[]).includes(value);
  if (test === "ne" || test === "!=") return !equal(value, other);
  if (test === "eq" || test === "==" || test === "equalto") return equal(value, other);
  throw new Error(`there is no test "${test}" for select and reject`);
}
