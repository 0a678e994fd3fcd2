/** Splits a template into texts and tags, and each tag into tokens. */
import { spend, spendOnTag } from "../budget.ts";
import { TemplateError } from "../dialect.ts";
import type { Stripped } from "./directives.ts";
import { lineAt, type Text } from "./syntax.ts";

const KINDS = ["string", "character", "number", "field", "variable", "word", "sign"] as const;

export interface Token {
  readonly kind: typeof KINDS[number];
  readonly text: string;
  readonly start: number;
  readonly isAfterSpace: boolean;
}

export interface Tag {
  readonly kind: "tag";
  readonly start: number;
  readonly tokens: readonly Token[];
}

const NAME = String.raw`[\p{L}\p{Nd}_]`;

/** A group for each of `KINDS`. */
const TOKEN = new RegExp(
  [
    String.raw`"(?:[^"\\\n]|\\[^\n])*"|\x60[^\x60]*\x60`,
    String.raw`'(?:[^'\\\n]|\\[^\n])*'`,
    String.raw`(?:[+-]\.?|\.)?\d(?:[eEpP][+-]|[\w.])*`,
    String.raw`\.${NAME}+`,
    String.raw`\$${NAME}*`,
    `${NAME}+`,
    ":=|[=|(),.]",
  ].map((pattern) => `(${pattern})`).join("|"),
  "uy",
);

export function isSpace(character: string | undefined): boolean {
  return character === " " || character === "\n" || character === "\t" || character === "\r";
}

export class Lexer {
  readonly #text: string;
  #at = 0;
  #trimsNext = false;

  constructor(private readonly whole: string, private readonly stripped: Stripped) {
    this.#text = stripped.text;
  }

  /** A comment gives nothing, and so stands between two texts. */
  *parts(): Generator<Text | Tag> {
    const { left } = this.stripped.directives;
    const text = this.#text;
    while (true) {
      spend(1);
      const tag = text.indexOf(left, this.#at);
      const inside = tag + left.length;
      const trimsBefore = tag >= 0 && text[inside] === "-" && isSpace(text[inside + 1]);
      let [start, end] = [this.#at, tag < 0 ? text.length : tag];
      while (this.#trimsNext && start < end && isSpace(text[start])) start++;
      while (trimsBefore && start < end && isSpace(text[end - 1])) end--;
      yield* this.#texts(start, end);
      if (tag < 0) return;
      this.#at = trimsBefore ? inside + 1 : inside;
      if (!this.#skipComment(tag)) {
        yield { kind: "tag", start: this.#inWhole(tag), tokens: this.#tokens(tag) };
      }
    }
  }

  #inWhole(offset: number): number {
    spend(this.stripped.cuts.length);
    return this.stripped.cuts.reduce((sum, { at, length }) => at <= offset ? sum + length : sum, offset);
  }

  /** Each is one stretch of the whole template, so a directive's line divides a text. */
  *#texts(start: number, end: number): Generator<Text> {
    for (const { at } of this.stripped.cuts) {
      if (at <= start || at >= end) continue;
      yield { kind: "text", start: this.#inWhole(start), text: this.#text.slice(start, at) };
      start = at;
    }
    yield { kind: "text", start: this.#inWhole(start), text: this.#text.slice(start, end) };
  }

  #error(message: string, offset: number): TemplateError {
    return new TemplateError(message, lineAt(this.whole, this.#inWhole(offset)));
  }

  #skipSpace(): void {
    while (isSpace(this.#text[this.#at])) this.#at++;
  }

  /** Goes past white space, and past the end of the tag if that comes next. */
  #closes(): boolean {
    const { right } = this.stripped.directives;
    this.#skipSpace();
    this.#trimsNext = isSpace(this.#text[this.#at - 1]) && this.#text.startsWith(`-${right}`, this.#at);
    if (!this.#trimsNext && !this.#text.startsWith(right, this.#at)) return false;
    this.#at += right.length + Number(this.#trimsNext);
    return true;
  }

  #skipComment(tag: number): boolean {
    this.#skipSpace();
    if (!this.#text.startsWith("/*", this.#at)) return false;
    const end = this.#text.indexOf("*/", this.#at + 2);
    if (end < 0) throw this.#error("this comment has no */", tag);
    this.#at = end + 2;
    if (!this.#closes()) throw this.#error("the tag must end where its comment does", end);
    return true;
  }

  #tokens(tag: number): Token[] {
    const tokens: Token[] = [];
    while (!this.#closes()) {
      const start = TOKEN.lastIndex = this.#at;
      const match = TOKEN.exec(this.#text);
      if (!match) throw this.#unreadable(tag);
      spend(1);
      tokens.push({
        kind: KINDS.find((_, index) => match[index + 1] !== undefined)!,
        text: match[0],
        start: this.#inWhole(start),
        isAfterSpace: isSpace(this.#text[start - 1]),
      });
      this.#at = TOKEN.lastIndex;
    }
    spendOnTag(this.#at - tag);
    return tokens;
  }

  #unreadable(tag: number): TemplateError {
    const character = this.#text[this.#at];
    if (character === undefined) return this.#error(`this tag has no ${this.stripped.directives.right}`, tag);
    const isQuote = "\"'`".includes(character);
    return this.#error(
      isQuote ? `a ${character} is not closed` : `unexpected ${character} in a tag`,
      this.#at,
    );
  }
}
