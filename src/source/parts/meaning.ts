/** The meaning of a list or a table, from the meanings of what it holds. */
import { byText } from "../../system/path.ts";
import { isRecord } from "../../system/toml.ts";

export function listMeaning(items: readonly string[]): string {
  return `[${items.join(",")}]`;
}

/** Of a key that stands twice, the last counts. */
export function tableMeaning(entries: Iterable<readonly [key: string, meaning: string]>): string {
  const sorted = [...new Map(entries)].sort(([a], [b]) => byText(a, b));
  return `{${sorted.map(([key, meaning]) => `${JSON.stringify(key)}:${meaning}`).join(",")}}`;
}

/** For parsed data whose numbers have been through `withExactNumber`. */
export function meaningOf(value: unknown): string {
  if (Array.isArray(value)) return listMeaning(value.map(meaningOf));
  if (isRecord(value)) {
    return tableMeaning(Object.entries(value).map(([key, item]) => [key, meaningOf(item)]));
  }
  if (value instanceof Date) return value.toISOString();
  return typeof value === "string" ? JSON.stringify(value) : String(value);
}
