/** Finds where the headers and assignments of a TOML text stand. The text must be valid. */
import { isRecord, parseToml } from "./toml.ts";

export type Keys = readonly string[];

/** By offsets, and without a comment after it. */
export interface Assignment {
  readonly start: number;
  readonly valueStart: number;
  readonly end: number;
  /** The whole key, table included. */
  readonly key: Keys;
}

export interface Header {
  readonly start: number;
  readonly end: number;
  readonly table: Keys;
  /** Whether it has double brackets. */
  readonly isListItem: boolean;
}

export interface TomlSection {
  /** What stands before the first header has none. */
  readonly header?: Header;
  readonly entries: Assignment[];
}

const ONE_LINE_STRING = String.raw`"(?:[^"\\]|\\.)*"|'[^']*'`;
export const KEY = String.raw`(?:[\w-]+|${ONE_LINE_STRING})`;
export const DOTTED_KEY = String.raw`${KEY}(?:\s*\.\s*${KEY})*`;

const HEADER = new RegExp(String.raw`\[(\[?)\s*(${DOTTED_KEY})\s*\]\]?`, "y");
const BEFORE_VALUE = new RegExp(String.raw`(${DOTTED_KEY})\s*=\s*`, "y");
const GAP = /(?:[\s,]|#[^\n]*)*/y;
/** A string, a bracket, or a word. A date may have one blank before its time. */
const TOKEN = new RegExp(
  String
    .raw`"""(?:[^\\]|\\[^])*?"{3,5}|'''[^]*?'{3,5}|${ONE_LINE_STRING}|[[\]{}]|[^\s,#"'[\]{}]+(?: \d\d:[\w:.+-]+)?`,
  "y",
);

function match(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

function pastGap(text: string, at: number): number {
  return at + match(GAP, text, at)![0].length;
}

/** The keys of a document that holds one chain of tables, such as `[a.b]`. */
export function chain(document: unknown): string[] {
  const [first] = isRecord(document) ? Object.entries(document) : [];
  return first ? [first[0], ...chain(first[1])] : [];
}

export function startsWith(keys: Keys, prefix: Keys): boolean {
  return prefix.length <= keys.length && prefix.every((key, i) => keys[i] === key);
}

function partsOf(dotted: string): string[] {
  return /^[\w.-]+$/.test(dotted) ? dotted.split(".") : chain(parseToml(`${dotted} = 0`, "TOML"));
}

function valueEnd(text: string, start: number): number {
  let end = start;
  let depth = 0;
  do {
    end = pastGap(text, end);
    const [token] = match(TOKEN, text, end)!;
    if (token === "[" || token === "{") depth++;
    if (token === "]" || token === "}") depth--;
    end += token.length;
  } while (depth > 0);
  return end;
}

/** The assignments from an offset up to the next header, or up to the brace that closes an inline table. */
export function assignmentsFrom(text: string, at: number, table: Keys): Assignment[] {
  const found: Assignment[] = [];
  while (true) {
    const start = pastGap(text, found.at(-1)?.end ?? at);
    const head = match(BEFORE_VALUE, text, start);
    if (!head) return found;
    const valueStart = start + head[0].length;
    found.push({ start, valueStart, end: valueEnd(text, valueStart), key: [...table, ...partsOf(head[1]!)] });
  }
}

export function tomlSections(text: string): TomlSection[] {
  const sections: TomlSection[] = [{ entries: assignmentsFrom(text, 0, []) }];
  while (true) {
    const last = sections.at(-1)!;
    const start = pastGap(text, (last.entries.at(-1) ?? last.header)?.end ?? 0);
    const found = match(HEADER, text, start);
    if (!found) return sections;
    const header = { start, end: start + found[0].length, table: partsOf(found[2]!), isListItem: !!found[1] };
    sections.push({ header, entries: assignmentsFrom(text, header.end, header.table) });
  }
}
