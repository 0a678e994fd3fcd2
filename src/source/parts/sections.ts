/** Removes and adds lines and headers in a file that is made of sections, as TOML and INI are. */
import {
  deletion,
  insertion,
  lineStart,
  matchAt,
  nextLine,
  removal,
  type Span,
  type Splice,
} from "./splice.ts";

/** The first section of a file is what stands before any header. */
export interface Section<Entry extends Span = Span> {
  readonly header?: Span;
  readonly entries: readonly Entry[];
}

const COMMENT = /^[ \t]*[#;]/;
/** Lines such as `#!/usr/bin/env xdg-open` and `#:schema`, which must stay first. */
const FIRST_LINE = /^#[!:]/;

/** Gathers the changes to one text. What it is given to write has no line end after its last line. */
export class SectionEdit {
  readonly #splices: Splice[] = [];
  readonly #removed = new Set<Span>();
  readonly #dropped = new Set<Section>();
  readonly #grown = new Set<Section>();
  readonly #firstEntries: string[] = [];
  readonly #newSections = new Map<string, string[]>();

  constructor(readonly text: string, readonly sections: readonly Section[]) {}

  splice(splice: Splice): void {
    this.#splices.push(splice);
  }

  remove(entry: Span): void {
    this.#removed.add(entry);
  }

  /** Removes the header and the entries, even if comments remain. */
  drop(section: Section): void {
    this.#dropped.add(section);
    section.entries.forEach((entry) => this.remove(entry));
  }

  /** Adds lines below `above`. Only the first section can have nothing to put them below. */
  add(section: Section, above: Span | undefined, lines: string): void {
    this.#grown.add(section);
    if (above) this.splice(insertion(nextLine(this.text, above.end), `${lines}\n`));
    else this.#firstEntries.push(`${lines}\n`);
  }

  /** Adds lines to a new section at the end of the file. */
  addUnder(header: string, ...lines: string[]): void {
    if (!this.#newSections.has(header)) this.#newSections.set(header, []);
    this.#newSections.get(header)!.push(...lines);
  }

  finish(): Splice[] {
    return [
      ...this.#splices,
      ...[...this.#removed].map((entry) => removal(this.text, entry)),
      ...this.sections.flatMap((section, index) => this.#removeIfEmptied(section, this.#endOf(index))),
      ...this.#writeFirstEntries(),
      ...this.#writeNewSections(),
    ];
  }

  #lineAbove(start: number): string {
    return start === 0 ? "" : this.text.slice(lineStart(this.text, start - 1), start);
  }

  /** The comments right above a header belong to it. */
  #endOf(index: number): number {
    const next = this.sections[index + 1]?.header;
    if (!next) return this.text.length;
    let end = lineStart(this.text, next.start);
    while (COMMENT.test(this.#lineAbove(end)) && !FIRST_LINE.test(this.#lineAbove(end))) {
      end -= this.#lineAbove(end).length;
    }
    return end;
  }

  #holdsOnlyEntries({ header, entries }: Section, end: number): boolean {
    const starts = [...entries.map((entry) => entry.start), end];
    return [header!, ...entries].every((span, i) => this.text.slice(span.end, starts[i]).trim() === "");
  }

  /** A section takes along the blank line that set it apart, which undoes the adding of one. */
  #removeIfEmptied(section: Section, end: number): Splice[] {
    const { header, entries } = section;
    const isEmptied = entries.length > 0 && !this.#grown.has(section) &&
      entries.every((entry) => this.#removed.has(entry));
    if (!isEmptied && !this.#dropped.has(section)) return [];
    const below = nextLine(this.text, (entries.at(-1) ?? header!).end);
    const blankBelow = deletion(below, below + matchAt(/\n/y, this.text, below).length);
    if (!header) return this.sections.length > 1 ? [blankBelow] : [];
    if (!this.#holdsOnlyEntries(section, end)) {
      return this.#dropped.has(section) ? [removal(this.text, header)] : [];
    }
    const start = lineStart(this.text, header.start);
    const splices = [removal(this.text, header)];
    if (start === 0) splices.push(blankBelow);
    else if (this.#lineAbove(start) === "\n") splices.push(deletion(start - 1, start));
    return splices;
  }

  #writeFirstEntries(): Splice[] {
    if (this.#firstEntries.length === 0) return [];
    return [insertion(this.#endOf(0), this.#firstEntries.join("") + (this.sections.length > 1 ? "\n" : ""))];
  }

  #writeNewSections(): Splice[] {
    const { text, sections } = this;
    // Git, for one, leaves no blank line between its sections.
    const isTight = sections.length > 2 && !/\n[ \t]*\n/.test(text);
    const isFirst = text === "" && this.#firstEntries.length === 0;
    return [...this.#newSections].map(([header, lines], index) => {
      const gap = isTight || (isFirst && index === 0) ? "" : "\n";
      return insertion(text.length, `${gap}${[header, ...lines].join("\n")}\n`);
    });
  }
}
