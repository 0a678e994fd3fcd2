/** Writes text between two tags so that it comes out as it is. */
import { type Literal, type Replacement, TemplateError } from "../dialect.ts";
import { escapeText, printing } from "./escape.ts";
import { type Token, tokensOf } from "./tokens.ts";

/** It gives nothing. Trimming stops at it, and a tag beside it no longer has its line to itself. */
const FENCE = printing("");
/** It gives nothing either, and leaves the next tag at the start of a line. */
const HIDDEN_LINE_END = '{{trim ""~}}\n';

/** What a template gives, with a mark for each tag that does more than print a fixed text. */
function outline(tokens: readonly Token[]): string {
  return tokens.map(({ kind, body }) => {
    if (kind === "text" || kind === "escape") return body;
    const fixed = kind === "value" && /^trim ("(?:\\\\|\{)*")$/.exec(body);
    return fixed ? JSON.parse(fixed[1]!) : `\0${kind} ${body}\0`;
  }).join("");
}

function outlineOf(template: string): string | undefined {
  try {
    return outline(tokensOf(template));
  } catch (error) {
    if (error instanceof TemplateError) return undefined;
    throw error;
  }
}

/** Whether a tag trims depends on the text on both of its sides, so each way is tried, the plainest first. */
export function rewrite({ template, start, text: old, isRaw }: Literal, text: string): Replacement {
  const end = start + old.length;
  if (isRaw) return { start, end, text };
  const [before, after] = [template.text.slice(0, start), template.text.slice(end)];
  const wanted = outline(
    tokensOf(template.text).map((token) =>
      token.kind === "text" && token.start === start ? { ...token, body: text } : token
    ),
  );
  const plain = escapeText(text);
  // A last brace or backslash would become a part of the next tag.
  const guarded = text.replace(
    /^([^]*?)([\\{]*)$/,
    (_, rest: string, last: string) => escapeText(rest) + (last && printing(last)),
  );
  const ways = ["", FENCE, HIDDEN_LINE_END].flatMap((tail) =>
    ["", FENCE, `\n${FENCE}`].flatMap((head) => [plain, guarded].map((middle) => head + middle + tail))
  );
  return { start, end, text: ways.find((way) => outlineOf(before + way + after) === wanted) ?? plain };
}
