/** TOML. A new key is written as its table's other keys are: under a header, with dots, or inline. */
import { dotted } from "../../system/toml_edit.ts";
import type { Assignment, Keys } from "../../system/toml_statements.ts";
import { type BraceStyle, editBraces, holdsComments } from "./braces.ts";
import { checkedFormat, type Parsed, tablesAbove } from "./checked_format.ts";
import { type Format, keysIn, pointerTo, type Setting, type SettingChanges } from "./format.ts";
import { SectionEdit } from "./sections.ts";
import { indentAt, type Splice } from "./splice.ts";
import { asValue, membersOf, readToml, type TomlPart, withHeaders } from "./toml_document.ts";

const INLINE: BraceStyle = { step: "  ", space: " ", opens: false };

class TomlEdit {
  readonly #edit: SectionEdit;
  /** The settings that have no place yet. */
  readonly #unplaced = new Map<string, Setting>();
  /** Every table that is to hold one of the settings. */
  readonly #tables = new Set<string>();
  /** For each table, the line that its new keys go below. */
  readonly #ends = new Map<string, { part: TomlPart; entry?: Assignment }>();
  /** The file's style is taken from it. */
  readonly #lastEntry: Assignment | undefined;

  constructor(readonly text: string, readonly parts: readonly TomlPart[], readonly changes: SettingChanges) {
    this.#edit = new SectionEdit(text, parts);
    this.#lastEntry = parts.findLast((part) => part.entries.length > 0)?.entries.at(-1);
    for (const [pointer, setting] of changes) {
      if (!setting) continue;
      this.#unplaced.set(pointer, setting);
      tablesAbove(pointer).forEach((table) => this.#tables.add(table));
    }
  }

  splices(): Splice[] {
    for (const part of this.parts) {
      if (part.isList) this.#changeList(part);
      else this.#changeTable(part);
    }
    for (const [pointer, setting] of this.#unplaced) this.#add(keysIn(pointer), setting);
    return this.#edit.finish();
  }

  #isBelowNewValue(pointer: string): boolean {
    return tablesAbove(pointer).some((table) => this.changes.get(table));
  }

  /** Whether the value that the file has there cannot stay as it is. */
  #isOutdated(pointer: string): boolean {
    return this.changes.has(pointer) || this.#tables.has(pointer) || this.#isBelowNewValue(pointer);
  }

  #changeList(part: TomlPart): void {
    const pointer = pointerTo(part.table);
    const setting = this.#unplaced.get(pointer);
    const lines = setting && withHeaders(setting, pointer);
    if (lines) {
      this.#edit.splice({ ...part.header!, text: lines });
      this.#unplaced.delete(pointer);
    } else if (this.#isOutdated(pointer)) this.#edit.drop(part);
  }

  #changeTable(part: TomlPart): void {
    const pointer = pointerTo(part.table);
    if (this.changes.get(pointer) || this.#isBelowNewValue(pointer)) return this.#edit.drop(part);
    this.#ends.set(pointer, { part });
    for (const entry of part.entries) {
      const splices = this.#changeEntry(entry);
      if (splices) splices.forEach((splice) => this.#edit.splice(splice));
      else this.#edit.remove(entry);
      // A dotted key is also the last line so far of each table that it names.
      for (let depth = part.table.length; depth < entry.key.length; depth++) {
        this.#ends.set(pointerTo(entry.key.slice(0, depth)), { part, entry });
      }
    }
  }

  /** Undefined if the entry must go. */
  #changeEntry(entry: Assignment): Splice[] | undefined {
    const pointer = pointerTo(entry.key);
    const setting = this.#unplaced.get(pointer);
    if (setting) {
      this.#unplaced.delete(pointer);
      const text = asValue(setting, indentAt(this.text, entry.start));
      return [{ start: entry.valueStart, end: entry.end, text }];
    }
    const members = membersOf(this.text, entry);
    if (members && !this.#isBelowNewValue(pointer)) return this.#changeInlineTable(entry, members);
    return this.#isOutdated(pointer) ? undefined : [];
  }

  #changeInlineTable(entry: Assignment, members: readonly Assignment[]): Splice[] | undefined {
    const edited = members.map((member) => this.#changeEntry(member));
    const removed = new Set(members.filter((_, i) => !edited[i]));
    const pointer = pointerTo(entry.key);
    const added = this.#tables.has(pointer)
      ? [...this.#unplaced].filter(([inner]) => inner.startsWith(`${pointer}/`))
      : [];
    const braces = { start: entry.valueStart, end: entry.end, members };
    const isEmptied = removed.size > 0 && removed.size === members.length && added.length === 0;
    if (isEmptied && !holdsComments(this.text, braces)) return undefined;
    added.forEach(([inner]) => this.#unplaced.delete(inner));
    const writers = added.map(([inner, setting]) => (indent: string) =>
      this.#assignment(keysIn(inner), entry.key, setting, indent, members.at(-1))
    );
    return [
      ...edited.flatMap((splices) => splices ?? []),
      ...editBraces(this.text, braces, removed, writers, INLINE),
    ];
  }

  #assignment(keys: Keys, table: Keys, setting: Setting, indent: string, like = this.#lastEntry): string {
    const isTight = like && /\S=$/.test(this.text.slice(like.start, like.valueStart));
    return dotted(keys.slice(table.length)) + (isTight ? "=" : " = ") + asValue(setting, indent);
  }

  #add(keys: Keys, setting: Setting): void {
    const lines = withHeaders(setting, pointerTo(keys));
    if (lines) return this.#edit.addUnder(lines);
    const table = keys.slice(0, -1);
    const end = this.#ends.get(pointerTo(table));
    const like = end?.entry ?? (table.length > 0 ? this.#lastEntry : undefined);
    const indent = like ? indentAt(this.text, like.start) : "";
    const line = indent + this.#assignment(keys, end?.part.table ?? table, setting, indent, like);
    if (end) this.#edit.add(end.part, end.entry ?? end.part.header, line);
    else this.#edit.addUnder(`[${dotted(table)}]`, line);
  }
}

function parse(text: string, file: string): Parsed {
  const { parts, settings } = readToml(text, file);
  return { settings, edits: (changes) => [new TomlEdit(text, parts, changes).splices()] };
}

export const tomlFormat: Format = checkedFormat({ parse });
