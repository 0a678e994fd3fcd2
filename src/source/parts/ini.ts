/** INI and its kin: KDE's rc files, git's config, desktop entries, and plain lines of `key = value`. */
import { checkedFormat, type Parsed } from "./checked_format.ts";
import { type Format, keysIn, pointerTo, type Setting, type SettingChanges } from "./format.ts";
import { type IniEntry, iniMeaning, type IniSection, iniSections, withoutComment } from "./ini_lines.ts";
import { listMeaning } from "./meaning.ts";
import { SectionEdit } from "./sections.ts";
import { lineStart, type Splice } from "./splice.ts";

/** One of the lines of a key, which may be repeated, also in a second section of the same name. */
interface Occurrence {
  readonly section: IniSection;
  readonly entry: IniEntry;
}

type Style = Pick<IniEntry, "indent" | "separator">;

function lineOf({ indent, key, separator, value }: IniEntry): string {
  return indent + key + separator + value;
}

/** It is written as its own lines, with blank ones between them so that none continues another. */
function settingOf(occurrences: readonly Occurrence[]): Setting {
  const entries = occurrences.map(({ entry }) => entry);
  return { meaning: listMeaning(entries.map(iniMeaning)), written: entries.map(lineOf).join("\n\n") };
}

function styleOf(entries: readonly IniEntry[]): Style | undefined {
  return entries.findLast(({ value }) => /^[^\n]/.test(value)) ??
    entries.findLast((entry) => entry.separator);
}

/** Whether the value would be read differently after an indented key. */
function needsMargin({ indent, value }: IniEntry): boolean {
  return indent === "" && (withoutComment(value) !== value || /(?<!\\)\n/.test(value));
}

function writeEntry(entry: IniEntry, key: string, style: Style = entry): string {
  const indent = needsMargin(entry) ? "" : style.indent;
  if (entry.separator === "") return indent + key;
  const separator = style.separator || entry.separator;
  return lineOf({
    ...entry,
    indent,
    key,
    separator: /^[^\n]/.test(entry.value) ? separator : separator.trimEnd(),
  });
}

function replace(text: string, old: IniEntry, entry: IniEntry): Splice {
  // After `key =` with nothing on its line, the blank that a value would get is missing.
  const separator = /^\s+=$/.test(old.separator) && !/^[^\n]/.test(old.value)
    ? `${old.separator} `
    : old.separator;
  const line = writeEntry(entry, old.key, { indent: old.indent, separator });
  const gap = /[#;]/.test(text[old.end]!) ? " " : "";
  return { start: lineStart(text, old.start), end: old.end, text: line + gap };
}

function splicesFor(
  text: string,
  sections: readonly IniSection[],
  byPointer: ReadonlyMap<string, readonly Occurrence[]>,
  changes: SettingChanges,
): Splice[] {
  const edit = new SectionEdit(text, sections);
  const byName = new Map(sections.map((section) => [section.name, section]));
  const fileStyle = styleOf(sections.flatMap((section) => section.entries));

  function add(pointer: string, entry: IniEntry): void {
    const keys = keysIn(pointer);
    const key = keys.pop() ?? "";
    const section = byName.get(keys[0]);
    if (!section) return edit.addUnder(`[${keys[0]}]`, writeEntry(entry, key, fileStyle));
    const { separator, indent } = styleOf(section.entries) ?? fileStyle ?? entry;
    const style = { separator, indent: section.entries.at(-1)?.indent ?? (section.header ? indent : "") };
    edit.add(section, section.last, writeEntry(entry, key, style));
  }

  for (const [pointer, setting] of changes) {
    const old = byPointer.get(pointer) ?? [];
    const last = old.at(-1);
    const entries = setting ? iniSections(`${setting.written}\n`)[0]!.entries : [];
    old.slice(entries.length).forEach(({ entry }) => edit.remove(entry));
    for (const [index, entry] of entries.entries()) {
      const replaced = old[index]?.entry;
      if (!last) add(pointer, entry);
      else if (!replaced) edit.add(last.section, last.entry, writeEntry(entry, last.entry.key, last.entry));
      else if (iniMeaning(replaced) !== iniMeaning(entry)) edit.splice(replace(text, replaced, entry));
    }
  }
  return edit.finish();
}

function parse(text: string): Parsed {
  const sections = iniSections(text);
  const byPointer = Map.groupBy(
    sections.flatMap((section) => section.entries.map((entry) => ({ section, entry }))),
    ({ section: { name }, entry: { key } }) => pointerTo(name === undefined ? [key] : [name, key]),
  );
  return {
    settings: new Map([...byPointer].map(([pointer, occurrences]) => [pointer, settingOf(occurrences)])),
    edits: (changes) => [splicesFor(text, sections, byPointer, changes)],
  };
}

export const iniFormat: Format = checkedFormat({ parse, sharesNames: true });
