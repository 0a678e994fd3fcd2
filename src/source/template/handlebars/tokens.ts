/** Splits a template into texts and tags, by the rules for escapes, `~` and tags that have a line to themselves. */
import { spend, spendOnTag } from "../budget.ts";
import { TemplateError } from "../dialect.ts";

export interface Text {
  readonly kind: "text";
  /** Less the white space that its tags trim. */
  readonly body: string;
  readonly start: number;
  readonly line: number;
  readonly isRaw: boolean;
}

export interface Tag {
  /** The body of an `escape` is what it prints. A `silent` tag is a comment, or one end of a raw block. */
  readonly kind: "value" | "open" | "else" | "close" | "escape" | "silent";
  readonly body: string;
  readonly start: number;
  readonly line: number;
}

export type Token = Text | Tag;

interface FoundTag extends Pick<Tag, "kind" | "body"> {
  readonly end: number;
  readonly trimsBefore?: boolean;
  readonly trimsAfter?: boolean;
  readonly opensRaw?: boolean;
}

export const STRING = String.raw`"[^"\\]*(?:\\.[^"\\]*)*"|'[^'\\]*(?:\\.[^'\\]*)*'`;
export const KEEP_AS_TEXT = String.raw`mend it; to keep {{ as text, write \{{`;

const START = /\\\\(?=\{\{)|\\?\{\{/g;
const ESCAPE = /\\(\\|\{\{(?:\{\{)?)/y;
const COMMENT = /\{\{(~?)!(?:--[^]*?--|[^]*?)(~?)\}\}/y;
const RAW_START = /\{\{\{\{\s*(~?)\s*raw\s*(~?)\s*\}\}\}\}/y;
const RAW_END = /\{\{\{\{\s*(~?)\s*\/\s*raw\s*(~?)\s*\}\}\}\}/g;
const BODY = String.raw`((?:${STRING}|[^"'{}~])*)`;
/** Nothing is HTML-escaped, so three braces mean the same as two. */
const FORMS = [
  String.raw`\{\{\s*(~?)${BODY}(~?)\s*\}\}`,
  String.raw`\{\{\{(~?)${BODY}(~?)\}\}\}`,
  String.raw`\{\{(~?)\{${BODY}\}(~?)\}\}`,
].map((form) => new RegExp(form, "y"));

function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

function silentTag({ 0: whole, 1: before, 2: after, index }: RegExpExecArray): FoundTag {
  return { kind: "silent", body: "", end: index + whole.length, trimsBefore: !!before, trimsAfter: !!after };
}

function meaningOf(body: string): Pick<Tag, "kind" | "body"> {
  if (body.startsWith("#")) return { kind: "open", body: body.slice(1).trim() };
  if (body.startsWith("/")) return { kind: "close", body: body.slice(1).trim() };
  const otherwise = /^(?:else(?:\s+|$)|\^$)/.exec(body);
  if (otherwise) return { kind: "else", body: body.slice(otherwise[0].length) };
  return { kind: "value", body: body.replace(/^&/, "") };
}

function tagAt(text: string, at: number, line: number): FoundTag {
  const escape = matchAt(ESCAPE, text, at);
  if (escape) return { kind: "escape", body: escape[1]!, end: at + escape[0].length };
  const comment = matchAt(COMMENT, text, at);
  if (comment) return silentTag(comment);
  const raw = matchAt(RAW_START, text, at);
  if (raw) return { ...silentTag(raw), opensRaw: true };
  const tag = FORMS.values().map((form) => matchAt(form, text, at)).find(Boolean);
  if (!tag) throw new TemplateError("this {{ has no }}", line, KEEP_AS_TEXT);
  const [whole, before, body = "", after] = tag;
  spendOnTag(whole.length);
  return { ...meaningOf(body.trim()), end: at + whole.length, trimsBefore: !!before, trimsAfter: !!after };
}

const REST_OF_LINE = /[ \t]*(?:\n|$)/y;
const WHITE_SPACE = /\s*/y;

/** Where the line starts and the next one does, for a tag that is alone on it. */
function lineAround(text: string, start: number, { kind, end }: FoundTag): [number, number] | undefined {
  if (kind === "value" || kind === "escape") return undefined;
  let from = start;
  while (text[from - 1] === " " || text[from - 1] === "\t") from--;
  const rest = matchAt(REST_OF_LINE, text, end);
  return rest && (from === 0 || text[from - 1] === "\n") ? [from, end + rest[0].length] : undefined;
}

/** A text, which may be empty, stands on each side of every tag. */
export function tokensOf(text: string): Token[] {
  const tokens: Token[] = [];
  let [at, line, counted, isRaw] = [0, 1, 0, false];
  const lineAt = (index: number): number => {
    for (; counted < index; counted++) if (text[counted] === "\n") line++;
    return line;
  };
  while (true) {
    spend(1);
    const next = matchAt(isRaw ? RAW_END : START, text, at);
    if (!next && isRaw) throw new TemplateError("this raw block has no end", line, "add {{{{/raw}}}}");
    const place = { kind: "text", start: at, line: lineAt(at), isRaw } as const;
    if (!next) return [...tokens, { ...place, body: text.slice(at) }];

    const start = next.index;
    const tag: FoundTag = isRaw ? silentTag(next) : tagAt(text, start, lineAt(start));
    const [from, to] = lineAround(text, start, tag) ?? [start, tag.end];
    const before = text.slice(at, from);
    tokens.push(
      { ...place, body: tag.trimsBefore ? before.trimEnd() : before },
      { kind: tag.kind, body: tag.body, start, line: lineAt(start) },
    );
    at = tag.trimsAfter ? to + matchAt(WHITE_SPACE, text, to)![0].length : to;
    isRaw = tag.opensRaw ?? false;
  }
}
