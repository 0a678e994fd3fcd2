/** The values of a parsed config, checked. */
import type { Path } from "../../system/path.ts";
import { ExactNumber, isRecord } from "../../system/toml.ts";
import { brokenConfig, type Description } from "../description.ts";

export type Table = Record<string, unknown>;

export function isMapping(value: unknown): value is Table {
  return isRecord(value);
}

/** A table; nothing counts as an empty one. */
export function asTable(value: unknown, file: Path, key: string): Table {
  if (isMapping(value) || value === undefined || value === null) return value ?? {};
  throw brokenConfig(file, `${key}: expected a table of keys and values`);
}

/** A list; nothing counts as an empty one, and one value as a list of one. */
export function asList(value: unknown): unknown[] {
  return value === undefined || value === null ? [] : [value].flat();
}

export function asText(value: unknown, file: Path, key: string): string {
  if (["string", "number", "boolean"].includes(typeof value) || value instanceof ExactNumber) {
    return String(value);
  }
  throw brokenConfig(
    file,
    `${key}: ${value === undefined || value === null ? "it is missing" : "expected text"}`,
  );
}

/** A config without its main key is more likely the wrong file than an empty one. */
export function required(config: Table, file: Path, key: string): unknown {
  if (Object.hasOwn(config, key)) return config[key];
  throw brokenConfig(file, `${key}: it is missing`);
}

export function texts(value: unknown, file: Path, key: string): string[] {
  return asList(value).map((item) => asText(item, file, key));
}

/** The tables of a list, each with its key. Anything else in it is listed as left out. */
export function tablesIn(
  description: Description,
  value: unknown,
  file: Path,
  key: string,
): [string, Table][] {
  if (value !== undefined && (typeof value !== "object" || value instanceof ExactNumber)) {
    throw brokenConfig(file, `${key}: expected a list`);
  }
  return asList(value).flatMap((item, index): [string, Table][] => {
    if (isMapping(item)) return [[`${key}[${index}]`, item]];
    description.omit(file, `${key}[${index}]`, "it is not a table of keys and values");
    return [];
  });
}

/** A system's name as `when` takes it. One that no machine goes by would switch its entry off in silence. */
export function systemOf(
  description: Description,
  value: unknown,
  file: Path,
  key: string,
): string | undefined {
  if (!value) return undefined;
  const os = asText(value, file, key).toLowerCase().replace("macos", "darwin");
  if (!/^(linux|darwin|windows|\w+bsd)$/.test(os)) {
    description.omit(file, key, `dotfiler knows no system "${os}", so this is placed nowhere`);
  }
  return os;
}

/** Whether a path means the same from every folder. */
export function isRooted(path: string): boolean {
  return /^(~$|~?\/)/.test(path);
}
