/** A rendered text, with the piece that each offset is from. */
import type { Piece, Replacement } from "../dialect.ts";

/** A piece, and its range in the output. */
export interface Span {
  readonly piece: Piece;
  readonly index: number;
  readonly start: number;
  readonly end: number;
  /** The same for each time that a loop, a macro or an include gives this piece. */
  readonly origin: string;
}

/** A replacement within one span. Its offsets are the output's. */
export interface Splice extends Replacement {
  readonly span: Span;
}

/** One way to make one edit. */
export type Way = readonly Splice[];

export function placeOf({ template, start }: Piece): string {
  return `${template.name}:${template.text.slice(0, start).split("\n").length}`;
}

/** Why an edit cannot be taken. */
export class Obstacle {
  constructor(readonly piece: Piece, readonly reason: string) {}
}

/** Replacements at the same offset keep their order. `offset` is where `text` starts, by their counting. */
export function replaced(text: string, replacements: readonly Replacement[], offset = 0): string {
  let [result, at] = ["", 0];
  for (
    const { start, end, text: added } of replacements.toSorted((a, b) => a.start - b.start || a.end - b.end)
  ) {
    result += text.slice(at, start - offset) + added;
    at = end - offset;
  }
  return result + text.slice(at);
}

export class Output {
  readonly text: string;
  readonly spans: Span[] = [];
  /** Without their line ends. The last is what follows the last line end, and may be empty. */
  readonly lines: readonly string[];
  readonly #lineStarts = [0];
  readonly #byOrigin: ReadonlyMap<string, Span[]>;

  constructor(pieces: readonly Piece[]) {
    const origins = new Map<string, Map<string, string>>();
    let start = 0;
    for (const piece of pieces) {
      const { template: { name }, kind } = piece;
      const ofFile = origins.getOrInsertComputed(name, () => new Map());
      const origin = ofFile.getOrInsertComputed(`${piece.start} ${kind}`, (key) => `${key} ${name}`);
      this.spans.push({ piece, index: this.spans.length, start, end: start + piece.text.length, origin });
      start += piece.text.length;
    }
    this.text = pieces.map(({ text }) => text).join("");
    this.lines = this.text.split("\n");
    for (const line of this.lines) this.#lineStarts.push(this.#lineStarts.at(-1)! + line.length + 1);
    this.#byOrigin = Map.groupBy(this.spans, ({ origin }) => origin);
  }

  /** For the line after the last, this is one past the end of the text. */
  lineStart(line: number): number {
    return this.#lineStarts[line]!;
  }

  /** Every span that has this one's origin. */
  repeatsOf({ origin }: Span): readonly Span[] {
    return this.#byOrigin.get(origin)!;
  }

  /** The spans that reach into the range or border on it, empty ones too. */
  touching(start: number, end = start): Span[] {
    let [low, high] = [0, this.spans.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.spans[middle]!.end < start) low = middle + 1;
      else high = middle;
    }
    while (high < this.spans.length && this.spans[high]!.start <= end) high++;
    return this.spans.slice(low, high);
  }

  /** The spans that have characters in the range. */
  within(start: number, end: number): Span[] {
    return this.touching(start, end).filter((span) => Math.max(start, span.start) < Math.min(end, span.end));
  }

  /** The tags that have printed something on a line, or nothing. */
  printedOn(line: number): Span[] {
    const [start, end] = [this.lineStart(line), this.lineStart(line + 1) - 1];
    return this.touching(start, end).filter((span) =>
      span.piece.kind === "printed" && (span.start === span.end || (span.start < end && span.end > start))
    );
  }

  /** The splices that take a range away. */
  cuts(start: number, end: number): Splice[] {
    return this.within(start, end).map((span) => ({
      span,
      start: Math.max(start, span.start),
      end: Math.min(end, span.end),
      text: "",
    }));
  }
}
