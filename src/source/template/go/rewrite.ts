/** Changes the text between two tags, so that it gives a new text and no tag reads differently. */
import type { Literal, Replacement } from "../dialect.ts";
import { withoutDirectives } from "./directives.ts";
import { escape, tagGiving } from "./escape.ts";
import { isSpace } from "./lexer.ts";

export function rewrite({ template, start, text: given }: Literal, wanted: string): Replacement {
  const { directives } = withoutDirectives(template.text);
  const { left, right, lineEnding } = directives;
  const [old, text] = [given, wanted].map((text) => lineEnding ? text.replaceAll(lineEnding, "\n") : text);
  const end = start + old!.length;
  const before = withoutDirectives(template.text.slice(0, start)).text;
  const after = withoutDirectives(template.text.slice(end)).text;

  let written = escape(text!, directives);
  // Its last character and the tag after it could make a delimiter that starts too early.
  const early = (written + after).indexOf(left, written.length - left.length + 1);
  if (early >= 0 && early < written.length) {
    written = written.slice(0, early) + tagGiving(written.slice(early), directives);
  }
  // The trimming of white space stops at an empty comment.
  const fence = `${left}/**/${right}`;
  if (isSpace(text![0]) && before.trimEnd().endsWith(`-${right}`)) written = fence + written;
  if (isSpace(text!.at(-1)) && after.trimStart().startsWith(`${left}-`)) written += fence;
  return { start, end, text: written };
}
