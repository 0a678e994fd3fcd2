/** chezmoi's own files may be TOML, YAML or JSON, by their endings. */
import { parse as parseJsonc, type ParseError } from "jsonc-parser";
import { parseDocument } from "yaml";
import { Failure } from "../../../system/errors.ts";
import { isRecord, mergedTables, parseToml } from "../../../system/toml.ts";

export type Table = Record<string, unknown>;

function parse(text: string, file: string): unknown {
  const format = /\.(jsonc?|toml|ya?ml)(\.tmpl)?$/.exec(file)?.[1];
  if (format === "toml") return parseToml(text, file);
  if (format?.startsWith("json")) {
    const errors: ParseError[] = [];
    const value = parseJsonc(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
    if (errors.length === 0) return value;
    throw new Failure(
      `${file}:${text.slice(0, errors[0]!.offset).split("\n").length}: this is not JSON`,
      "mend that line",
    );
  }
  const document = parseDocument(text, { merge: true, uniqueKeys: false, logLevel: "error" });
  const [error] = document.errors;
  if (error) throw new Failure(`${file}:${error.linePos?.[0].line ?? 1}: this is not YAML`, "mend that line");
  return document.toJS();
}

/** For a template, `text` is what it gives, and the lines in an error are those of that. */
export function parseTable(text: string, file: string): Table {
  const value = parse(text, file) ?? {};
  if (isRecord(value)) return value;
  throw new Failure(`${file} does not hold a table of keys`, "mend it so that chezmoi could read it");
}

/** Tables are merged key by key. Otherwise `higher` wins, if there is one. */
export function merged(lower: unknown, higher: unknown): unknown {
  if (isRecord(lower) && isRecord(higher)) return mergedTables([lower, higher]);
  return higher === undefined ? lower : higher;
}

export function tableAt(table: unknown, key: string): Table {
  const value = isRecord(table) ? table[key] : undefined;
  return isRecord(value) ? value : {};
}
