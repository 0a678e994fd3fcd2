/** Reads INI without knowing its dialect, so each rule here must be harmless in the dialects that lack it. */
import type { Section } from "./sections.ts";
import { nextLine, type Span } from "./splice.ts";

export interface IniEntry extends Span {
  readonly indent: string;
  readonly key: string;
  /** The equals sign with its blanks. It is empty for a key that has no value. */
  readonly separator: string;
  readonly value: string;
}

export interface IniSection extends Section<IniEntry> {
  /** What stands between the outer brackets, such as `remote "origin"` or `A][B`. */
  readonly name?: string;
  readonly entries: IniEntry[];
  /** Its last line that is no comment, whether or not that line is understood. */
  last?: Span;
}

const HEADER = /^\s*(\[(.*?)\])\s*(?:[#;].*)?$/s;
/** Git lets a key follow on the line of its header. */
const HEADER_WITH_MORE = /^\s*(\[([^\]]*)\])(?!\s*=)/;
const ASSIGNMENT = /^([ \t]*)([^\s=](?:[^=]*[^\s=])?)([ \t]*=[ \t]*)/;
const BARE_KEY = /^([ \t]*)([A-Za-z][\w.-]*)()(?=\s*$|\s+[#;])/;
const COMMENT = /^\s*[#;]/;
const LIKE_A_KEY = /^\s*[\w.-]+(?:\[[^\]]*\])*\s*=(?!=)/;
const INDENTED = /^[ \t]+\S/;

function lineAt(text: string, at: number): string {
  return text.slice(at, nextLine(text, at) - 1);
}

/** Git indents its keys and allows a comment after a value. In most other files, `#` and `;` are plain text there. */
export function withoutComment(value: string): string {
  for (
    const { 0: found, index } of value.matchAll(/\\[^]|"(?:[^"\\]|\\[^])*"|(?:^|[ \t]+)[#;](?=[^\n]*$)/g)
  ) {
    // A colour such as #fff is a value.
    const isValue = index === 0 && /^[#;]\S/.test(value);
    if (!/^["\\]/.test(found) && !isValue) return value.slice(0, index);
  }
  return value;
}

/** A Windows path may end with a backslash too, and then a key or a header comes next. */
function joinsNext(line: string, next: string, indent: string): boolean {
  if (!/(?<!\\)\\(?:\\\\)*$/.test(line) || next.trim() === "") return false;
  return INDENTED.test(next) || !(HEADER.test(next) || (indent === "" && LIKE_A_KEY.test(next)));
}

/** Where a value ends that may go on after a backslash, or on indented lines below a key that is not indented. */
function valueEnd(text: string, start: number, indent: string): number {
  let line = lineAt(text, start);
  let end = start + line.length;
  // An indented `a = b` is a key of its own, unless the value has started below its key.
  const startsBelow = line.trim() === "";
  for (let at = end + 1; at < text.length; at = nextLine(text, at)) {
    const next = lineAt(text, at);
    if (!joinsNext(line, next, indent)) {
      if (indent !== "" || !INDENTED.test(next) || HEADER.test(next)) break;
      if (COMMENT.test(next)) continue;
      if (!startsBelow && LIKE_A_KEY.test(next)) break;
    }
    line = next;
    end = at + next.length;
  }
  return end;
}

function entryAt(text: string, at: number, line: string): IniEntry | undefined {
  const found = BARE_KEY.exec(line) ?? ASSIGNMENT.exec(line);
  if (!found) return undefined;
  const [head, indent = "", key = "", separator = ""] = found;
  const valueStart = at + head.length;
  const all = separator === "" ? "" : text.slice(valueStart, valueEnd(text, valueStart, indent));
  const value = (indent === "" ? all : withoutComment(all)).trimEnd();
  return { start: at + indent.length, end: valueStart + value.length, indent, key, separator, value };
}

export function iniSections(text: string): IniSection[] {
  const sections: IniSection[] = [{ entries: [] }];
  for (let at = 0; at < text.length; at = nextLine(text, at)) {
    const line = lineAt(text, at);
    if (line.trim() === "" || COMMENT.test(line)) continue;
    const header = HEADER.exec(line) ?? HEADER_WITH_MORE.exec(line);
    if (header) {
      const start = at + line.indexOf("[");
      const span = { start, end: start + header[1]!.length };
      sections.push({ header: span, name: header[2]!.trim(), entries: [], last: span });
      continue;
    }
    const section = sections.at(-1)!;
    const entry = entryAt(text, at, line);
    if (entry) section.entries.push(entry);
    section.last = entry ?? { start: at, end: at + line.length };
    at = section.last.end;
  }
  return sections;
}

export function iniMeaning({ separator, value }: IniEntry): string {
  if (separator === "") return "null";
  const joined = value.replace(/[ \t]*\\\n[ \t]*/g, (gap) => gap.length > 2 ? " " : "");
  const lines = joined.split("\n").filter((line, i) => i === 0 || !COMMENT.test(line));
  const text = lines.map((line) => line.trim()).join("\n");
  // Quotes are spelling only where they protect nothing.
  return JSON.stringify(/^"(?!\s)[^"\\#;]*(?<!\s)"$/.test(text) ? text.slice(1, -1) : text);
}
