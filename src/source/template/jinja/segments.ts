/** Splits a template into text and tags, by Jinja's rules for delimiters, white space and `raw`. */
import { spend } from "../budget.ts";
import { TemplateError } from "../dialect.ts";

export interface Segment {
  readonly kind: "text" | "value" | "statement";
  readonly body: string;
  readonly line: number;
  /** Where a text's body starts in the template, or a tag's opening. */
  readonly start: number;
  readonly isRaw?: boolean;
}

/** How a dialect writes Jinja's tags. */
export interface TagStyle {
  /** What stands inside each delimiter, such as the `@@` of `{{@@ x @@}}`. */
  readonly mark: string;
  /** A statement or a comment takes its line's indentation and line end with it. */
  readonly trimsBlocks: boolean;
}

export const STRING = String.raw`"[^"\\]*(?:\\.[^"\\]*)*"|'[^'\\]*(?:\\.[^'\\]*)*'`;
const PIECE_OF_TAG = new RegExp(`${STRING}|[^]`, "sy");

export function hasTags(text: string, { mark }: TagStyle): boolean {
  return new RegExp(`\\{[{%#]${mark}`).test(text);
}

/** A template that gives exactly `text`. */
export function escapeText(text: string, { mark }: TagStyle): string {
  return text.replace(new RegExp(`\\{+[{%#]${mark}`, "g"), (opening) => `{{${mark} '${opening}' ${mark}}}`);
}

/** Where the tag that starts at `from` ends. A delimiter inside a string or inside braces does not end it. */
function tagEnd(text: string, from: number, closing: string): number {
  let depth = 0;
  for (let at = PIECE_OF_TAG.lastIndex = from; at < text.length; at = PIECE_OF_TAG.lastIndex) {
    spend(1);
    if (depth <= 0 && text.startsWith(closing, at)) return at;
    const [piece] = PIECE_OF_TAG.exec(text)!;
    depth += piece === "{" ? 1 : piece === "}" ? -1 : 0;
  }
  return -1;
}

/** Without `comments`, a bare `{#` is text: a shell command may well hold `${#list}`. */
export function segments(
  text: string,
  { mark, trimsBlocks: trims }: TagStyle,
  { comments = true } = {},
): Segment[] {
  const opener = new RegExp(`\\{([{%${comments || mark ? "#" : ""}])${mark}([-+]?)`, "g");
  const rawEnd = new RegExp(`\\{(%)${mark}([-+]?)(?=\\s*endraw\\s*[-+]?${mark}%\\})`, "g");
  const found: Segment[] = [];
  let [at, line, lineStart, counted, inRaw] = [0, 1, 0, 0, false];

  while (true) {
    spend(1);
    const finder = inRaw ? rawEnd : opener;
    finder.lastIndex = at;
    const match = finder.exec(text);
    if (match === null && inRaw) throw new TemplateError("this raw has no endraw", line);
    let before = text.slice(at, match?.index);
    if (match === null) return [...found, { kind: "text", body: before, line, start: at }];

    const [opening, sign, control] = match;
    for (; counted < match.index; counted++) {
      if (text[counted] === "\n") [line, lineStart] = [line + 1, counted + 1];
    }
    if (control === "-") before = before.trimEnd();
    else if (
      trims && control === "" && sign !== "{" && lineStart >= at &&
      /^\s*$/.test(text.slice(lineStart, match.index))
    ) {
      before = text.slice(at, Math.min(lineStart, match.index));
    }
    found.push({ kind: "text", body: before, line, start: at, isRaw: inRaw });

    const closing = `${mark}${sign === "{" ? "}" : sign}}`;
    const start = match.index + opening.length;
    const end = sign === "#" ? text.indexOf(closing, start) : tagEnd(text, start, closing);
    if (end < 0) {
      throw new TemplateError(
        `this ${opening} has no ${closing}`,
        line,
        "to keep it as text, put it in a raw block",
      );
    }
    const [, body = "", after] = /^(.*?)([-+]?)$/s.exec(text.slice(start, end))!;
    at = end + closing.length;

    const opensRaw: boolean = !inRaw && sign === "%" && body.trim() === "raw";
    if (after === "-") at += /^\s*/.exec(text.slice(at, at + 65536))![0].length;
    else if (trims && after === "" && sign !== "{" && !opensRaw && text[at] === "\n") at++;
    if (!inRaw && !opensRaw && sign !== "#") {
      found.push({ kind: sign === "{" ? "value" : "statement", body: body.trim(), line, start: match.index });
    }
    inRaw = opensRaw;
  }
}

/** The names that a manifest's string surely uses: those that open one of its `{{ }}`. */
export function namesIn(text: string, { mark }: TagStyle): string[] {
  return [...text.matchAll(new RegExp(`\\{\\{${mark}-?\\s*([A-Za-z_]\\w*)(?![\\w(])`, "g"))].map((
    [, name],
  ) => name!);
}
