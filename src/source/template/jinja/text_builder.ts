/** Texts that are made piece by piece, so that one which grows past the limit is refused before it is whole. */
import { checkBytes, spendOnText } from "../budget.ts";

const PIECES_IN_A_CHUNK = 4096;

/** `+` links a piece where `join` copies it, which each level of nested macros or includes would do again. */
const LONGEST_COPIED_PIECE = 1024;

export class TextBuilder {
  #chunks = "";
  /** Joined now and then: a million short pieces take far more memory than their text. */
  #pieces: string[] = [];
  #length = 0;

  add(piece: string): void {
    spendOnText(piece.length);
    this.#length += piece.length;
    checkBytes(this.#length);
    if (piece.length <= LONGEST_COPIED_PIECE && this.#pieces.length < PIECES_IN_A_CHUNK) {
      this.#pieces.push(piece);
      return;
    }
    this.#chunks = this.text() + piece;
    this.#pieces = [];
  }

  text(): string {
    return this.#chunks + this.#pieces.join("");
  }
}

export function joined<T>(
  items: Iterable<T>,
  separator: string,
  textOf: (item: T, index: number) => string,
): string {
  const builder = new TextBuilder();
  let index = 0;
  for (const item of items) {
    if (index > 0) builder.add(separator);
    builder.add(textOf(item, index++));
  }
  return builder.text();
}

export function replaceMatches(
  text: string,
  pattern: RegExp,
  change: (match: RegExpExecArray) => string,
): string {
  const builder = new TextBuilder();
  let at = 0;
  for (const match of text.matchAll(pattern)) {
    builder.add(text.slice(at, match.index));
    builder.add(change(match));
    at = match.index + match[0].length;
  }
  builder.add(text.slice(at));
  return builder.text();
}
