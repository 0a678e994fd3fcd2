/** Values as Jinja prints them, and the filters that the library lacks. They work on plain data. */
import { shellQuote } from "../../../system/words.ts";

function literal(value: unknown): string {
  return typeof value === "string"
    ? `'${value.replace(/['\\]/g, "\\$&").replaceAll("\n", "\\n")}'`
    : printed(value);
}

export function printed(value: unknown): string {
  if (value === undefined) return "";
  if (value === null) return "None";
  if (typeof value === "boolean") return value ? "True" : "False";
  if (Array.isArray(value)) return `[${value.map(literal).join(", ")}]`;
  if (typeof value !== "object") return String(value);
  return `{${Object.entries(value).map(([key, item]) => `${literal(key)}: ${literal(item)}`).join(", ")}}`;
}

export function basename(path: unknown): string {
  return String(path).replace(/^.*\//s, "");
}

export function dirname(path: unknown): string {
  return String(path).replace(/[^/]*$/, "").replace(/(?<=[^/])\/+$/, "");
}

/** Python's `%`, for `%s`, `%d`, `%x` and `%f` with a width and a precision. */
export function format(pattern: unknown, ...values: unknown[]): string {
  return String(pattern).replace(
    /%([-0]?)(\d*)(?:\.(\d+))?([sdxf%])/g,
    (_, flag: string, width: string, digits: string | undefined, kind: string) => {
      if (kind === "%") return "%";
      const value = values.shift();
      const text = kind === "s"
        ? printed(value)
        : kind === "f"
        ? Number(value).toFixed(Number(digits ?? 6))
        : Math.trunc(Number(value)).toString(kind === "x" ? 16 : 10);
      return flag === "-" ? text.padEnd(Number(width)) : text.padStart(Number(width), flag || " ");
    },
  );
}

const numbers = (list: unknown): number[] => (list as unknown[]).map(Number);

/** They take arguments by position only. Those that must see an undefined value or another filter are in `render.ts`. */
export const FILTERS: Readonly<Record<string, (value: unknown, ...args: unknown[]) => unknown>> = {
  basename,
  dirname,
  format,
  count: (value) => Object.keys(value as object).length,
  lower: (value) => printed(value).toLowerCase(),
  max: (list) => Math.max(...numbers(list)),
  min: (list) => Math.min(...numbers(list)),
  quote: (value) => shellQuote(printed(value)),
  round(value, digits = 0, method = "common") {
    if (method !== "floor" && method !== "ceil") return Number(Number(value).toFixed(Number(digits)));
    return Math[method](Number(value) * 10 ** Number(digits)) / 10 ** Number(digits);
  },
  string: printed,
  sum: (list) => numbers(list).reduce((a, b) => a + b, 0),
  upper: (value) => printed(value).toUpperCase(),
};
