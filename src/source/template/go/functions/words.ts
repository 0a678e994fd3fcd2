/** Functions that change the case of words, shorten them or wrap them. */
import { utf8 } from "../../../../system/bytes.ts";
import { replaceMatches, TextBuilder } from "../../jinja/text_builder.ts";
import { sliceBytes } from "../values.ts";
import { type Functions, int, string, takes, takesMore } from "./function.ts";

/** Go changes one character into one, so `ß` stays. */
function upper(text: string): string {
  return replaceMatches(text, /[a-z]+|\P{ASCII}/gu, ([found]) => {
    const changed = found.toUpperCase();
    return changed.length === found.length ? changed : found;
  });
}

function lower(text: string): string {
  return replaceMatches(text, /[A-Z]+|\P{ASCII}/gu, ([found]) => found.toLowerCase().slice(0, found.length));
}

function joinWords(text: string, connector: string): string {
  const marked = text.replace(/(?<=\p{Ll})(?=\p{Lu})|(?<=[\p{Lu}\d])(?=\p{Lu}\p{Ll})/gu, connector);
  return lower(marked.replace(/[\s_-]/g, connector));
}

function wrap(text: string, columns: number, lineEnd: string, breaksWords: boolean): string {
  const width = Math.max(1, columns);
  const output = new TextBuilder();
  let at = 0;
  while (text.length - at > width) {
    if (text[at] === " ") {
      at++;
      continue;
    }
    const space = text.slice(at, at + width + 1).lastIndexOf(" ");
    const end = space >= 0 ? at + space : breaksWords ? at + width : text.indexOf(" ", at + width);
    if (end < 0) break;
    output.add(text.slice(at, end) + lineEnd);
    at = text[end] === " " ? end + 1 : end;
  }
  return output.text() + text.slice(at);
}

export const WORDS: Functions = {
  upper: takes([string], upper),
  lower: takes([string], lower),
  title: takes([string], (text) => text.replace(/(?<=^|\s|(?=\p{ASCII})\W)\p{L}/gu, upper)),
  untitle: takes([string], (text) => text.replace(/(?<!\S)\S/gu, lower)),
  swapcase: takes(
    [string],
    (text) => text.replace(/\p{L}/gu, (letter) => lower(letter) === letter ? upper(letter) : lower(letter)),
  ),
  snakecase: takes([string], (text) => joinWords(text, "_")),
  kebabcase: takes([string], (text) => joinWords(text, "-")),
  camelcase: takes(
    [string],
    (text) =>
      lower(text).replace(/(?<![^\s_-])[^\s_-]/gu, upper).replace(
        /(?<=[^\s_-][\s_-]*)[\s_-](?=[^\s_-])/g,
        "",
      ),
  ),
  eqFold: takesMore(
    [string, string],
    string,
    (more, text, first) => [first, ...more].some((other) => lower(upper(other)) === lower(upper(text))),
  ),
  nospace: takes([string], (text) => text.replace(/\s/g, "")),
  initials: takes([string], (text) => text.match(/(?<!\S)\S/gu)?.join("") ?? ""),
  abbrev: takes(
    [int, string],
    (width, text) => width < 4 || utf8(text).length <= width ? text : `${sliceBytes(text, 0, width - 3)}...`,
  ),
  plural: takes([string, string, int], (one, many, count) => count === 1 ? one : many),
  wrap: takes([int, string], (width, text) => wrap(text, width, "\n", false)),
  wrapWith: takes([int, string, string], (width, lineEnd, text) => wrap(text, width, lineEnd || "\n", true)),
};
