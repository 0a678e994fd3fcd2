/** A TOML text as sections and settings. An array of tables is one setting, however many headers it has. */
import { parseToml } from "../../system/toml.ts";
import { type TomlValue, tomlValue } from "../../system/toml_edit.ts";
import {
  type Assignment,
  assignmentsFrom,
  type Keys,
  startsWith,
  tomlSections,
} from "../../system/toml_statements.ts";
import { pointerTo, type Setting, type Settings } from "./format.ts";
import { meaningOf } from "./meaning.ts";
import type { Section } from "./sections.ts";
import { dedented, indentAt, indented } from "./splice.ts";

export interface TomlPart extends Section<Assignment> {
  readonly table: Keys;
  /** Items of an array of tables that follow one another are one part, which is all header and has no entries. */
  readonly isList: boolean;
}

export function partsOf(text: string): TomlPart[] {
  const lists = new Set<string>();
  const parts: TomlPart[] = [];
  for (const { header, entries } of tomlSections(text)) {
    const table = header?.table ?? [];
    if (header?.isListItem) lists.add(pointerTo(table));
    const list = table.map((_, i) => table.slice(0, i + 1)).find((keys) => lists.has(pointerTo(keys)));
    if (!header || !list) {
      parts.push({ header, entries, table, isList: false });
      continue;
    }
    const previous = parts.at(-1)!;
    const first = previous.isList && startsWith(list, previous.table) ? parts.pop()!.header! : header;
    const whole = { start: first.start, end: (entries.at(-1) ?? header).end };
    parts.push({ header: whole, entries: [], table: list, isList: true });
  }
  return parts;
}

/** The members of its value, if that is an inline table. */
export function membersOf(text: string, { valueStart, key }: Assignment): Assignment[] | undefined {
  return text[valueStart] === "{" ? assignmentsFrom(text, valueStart + 1, key) : undefined;
}

function valueAt(document: unknown, keys: Keys): unknown {
  return keys.reduce((table, key) => (table as Record<string, unknown>)[key], document);
}

/** In a string of several lines, indentation is part of the value. */
function canReindent(written: string): boolean {
  return written.includes("\n") && !/"""|'''/.test(written);
}

/** An array of tables is written with its headers, and told from other values by a line end before them. */
function listKeys({ written }: Setting): Keys | undefined {
  return written.startsWith("\n") ? tomlSections(written)[1]!.header!.table : undefined;
}

/** The lines of an array of tables, if its headers name this pointer. */
export function withHeaders(setting: Setting, pointer: string): string | undefined {
  const keys = listKeys(setting);
  return keys && pointerTo(keys) === pointer ? setting.written.slice(1) : undefined;
}

/** As it can stand after an equals sign, on a line with this indentation. */
export function asValue(setting: Setting, indent: string): string {
  const { written } = setting;
  const keys = listKeys(setting);
  if (keys) return tomlValue(valueAt(parseToml(written, "TOML"), keys) as TomlValue);
  return canReindent(written) ? indented(written, indent) : written;
}

export function readToml(text: string, file: string): { parts: TomlPart[]; settings: Settings } {
  const document = parseToml(text, file);
  const parts = partsOf(text);
  const settings = new Map<string, Setting>();

  function readEntry(entry: Assignment): void {
    const members = membersOf(text, entry);
    if (members) return members.forEach(readEntry);
    const source = text.slice(entry.valueStart, entry.end);
    const written = canReindent(source) ? dedented(source, indentAt(text, entry.start).length) : source;
    settings.set(pointerTo(entry.key), { meaning: meaningOf(valueAt(document, entry.key)), written });
  }

  for (const { header, entries, table, isList } of parts) {
    entries.forEach(readEntry);
    if (!isList) continue;
    const earlier = settings.get(pointerTo(table));
    settings.set(pointerTo(table), {
      meaning: earlier?.meaning ?? meaningOf(valueAt(document, table)),
      written: `${earlier ? `${earlier.written}\n` : ""}\n${text.slice(header!.start, header!.end)}`,
    });
  }
  return { parts, settings };
}
