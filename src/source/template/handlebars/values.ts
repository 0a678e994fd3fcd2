/** How values print, and which of them are true. */
import { floatText, isRecord } from "../../../system/toml.ts";
import { isFloat, isNumeric } from "../jinja/numbers.ts";
import { dateText } from "../jinja/print.ts";
import { joined } from "../jinja/text_builder.ts";

export function textOf(value: unknown): string {
  if (value === undefined || value === null) return "";
  if (isFloat(value)) return floatText(Number(value));
  if (value instanceof Date) return dateText(value);
  if (Array.isArray(value)) return `[${joined(value, ", ", textOf)}]`;
  return isRecord(value) ? "[object]" : String(value);
}

export function isTrue(value: unknown): boolean {
  if (isNumeric(value)) return Boolean(Number(value));
  return Array.isArray(value) || isRecord(value) ? Object.keys(value).length > 0 : Boolean(value);
}

/** Undefined if a list or a table has no such item. */
export function itemOf(value: unknown, key: string): unknown {
  if (Array.isArray(value)) return /^\d+$/.test(key) ? value[Number(key)] : undefined;
  return isRecord(value) && Object.hasOwn(value, key) ? value[key] : undefined;
}
