/** Writes text between two tags so that it comes out as it is. It undoes each rule of `segments.ts`. */
import type { Literal, Replacement } from "../dialect.ts";
import { escapeText, type TagStyle } from "./segments.ts";

/** What a tag trims on one of its sides: all white space, or only that of its own line. */
type Trimming = "all" | "line" | "none";

/** `sign` tells the kind of tag, and `control` is the character that may be a `-` or a `+`. */
function trimming(sign: string | undefined, control: string | undefined, style: TagStyle): Trimming {
  if (control === "-") return "all";
  return style.trimsBlocks && control !== "+" && (sign === "%" || sign === "#") ? "line" : "none";
}

/** Tags that give nothing and trim nothing, so that the trimming of other tags stops at them. */
function fenceFor(isRaw: boolean, { mark, trimsBlocks }: TagStyle): string {
  const keep = trimsBlocks ? "+" : "";
  return isRaw
    ? `{%${mark}${keep} endraw ${keep}${mark}%}{%${mark}${keep} raw ${mark}%}`
    : `{#${mark}${keep} ${keep}${mark}#}`;
}

export function rewriteLiteral(literal: Literal, text: string, style: TagStyle): Replacement {
  const { template: { text: source }, start, isRaw } = literal;
  const { mark } = style;
  const end = start + literal.text.length;
  const fence = fenceFor(isRaw, style);
  const previousTagEnd = source.slice(0, start).trimEnd().length;
  const nextTag = source.length - source.slice(end).trimStart().length;
  const atStart = trimming(source[previousTagEnd - 2], source[previousTagEnd - 3 - mark.length], style);
  const atEnd = trimming(source[nextTag + 1], source[nextTag + 2 + mark.length], style);

  let written = isRaw
    ? text.replace(new RegExp(`\\{(?=%${mark}[-+]?\\s*endraw)`, "g"), `{${fence}`)
    : escapeText(text, style);
  // A last brace would open a tag together with the next tag's first.
  if (!isRaw && mark === "" && source[end] === "{") written = written.replace(/\{$/, "{{ '{' }}");

  if (atStart === "all" && /^\s/.test(text)) written = fence + written;
  if (atStart === "line" && !isRaw && previousTagEnd === start && text.startsWith("\n")) {
    written = `\n${written}`;
  }

  if (atEnd === "all" && /\s$/.test(text)) written += fence;
  if (atEnd !== "line") return { start, end, text: written };
  const lastLine = written.slice(written.lastIndexOf("\n") + 1);
  const startsLine = written.includes("\n") || start === 0 || source[start - 1] === "\n";
  if (startsLine && lastLine === "") return { start, end, text: written };
  // The next tag no longer starts its line, so its indentation would be printed.
  return { start, end: nextTag, text: startsLine && lastLine.trim() === "" ? written + fence : written };
}
