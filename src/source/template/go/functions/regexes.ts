/** Functions of regular expressions, in Go's syntax. */
import { TextBuilder } from "../../jinja/text_builder.ts";
import { type Match, Regex } from "../regex/regex.ts";
import { RegexError } from "../regex/parse.ts";
import type { Value } from "../values.ts";
import { type Functions, int, string, takes } from "./function.ts";

function regex(value: Value): Regex {
  return new Regex(string(value));
}

function replaceAll(pattern: Regex, text: string, change: (match: Match) => string): string {
  const output = new TextBuilder();
  let at = 0;
  for (const match of pattern.matches(text)) {
    output.add(text.slice(at, match.start));
    output.add(change(match));
    at = match.end;
  }
  return output.text() + text.slice(at);
}

/** `$1`, `${1}` and `$name` stand for groups. A name goes on as far as it can, so `$1x` is the group `1x`. */
function replaceWithGroups(pattern: Regex, text: string, replacement: string): string {
  return replaceAll(pattern, text, (match) =>
    replacement.replace(
      /\$(?:\$|(\w+)|\{(\w+)\})/g,
      (whole, bare?: string, braced?: string) => whole === "$$" ? "$" : match.group(bare ?? braced!),
    ));
}

function split(pattern: Regex, text: string, most: number): string[] {
  if (most === 0) return [];
  if (text === "") return pattern.source === "" ? [] : [""];
  const parts: string[] = [];
  let [at, lastStart] = [0, 0];
  for (const { start, end } of pattern.matches(text)) {
    if (parts.length === most - 1) break;
    if (end > 0) parts.push(text.slice(at, start));
    [at, lastStart] = [end, start];
  }
  return lastStart === text.length ? parts : [...parts, text.slice(at)];
}

export const REGEXES: Functions = {
  regexMatch: takes([string, string], (source, text) => {
    try {
      return new Regex(source).test(text);
    } catch (error) {
      if (error instanceof RegexError) return false;
      throw error;
    }
  }),
  mustRegexMatch: takes([regex, string], (pattern, text) => pattern.test(text)),
  regexFind: takes([regex, string], (pattern, text) => pattern.matches(text).next().value?.group("0") ?? ""),
  regexFindAll: takes(
    [regex, string, int],
    (pattern, text, most) =>
      pattern.matches(text).take(most < 0 ? Infinity : most).map((match) => match.group("0")).toArray(),
  ),
  regexReplaceAll: takes([regex, string, string], replaceWithGroups),
  regexReplaceAllLiteral: takes(
    [regex, string, string],
    (pattern, text, replacement) => replaceAll(pattern, text, () => replacement),
  ),
  replaceAllRegex: takes(
    [regex, string, string],
    (pattern, replacement, text) => replaceWithGroups(pattern, text, replacement),
  ),
  regexSplit: takes([regex, string, int], split),
  regexQuoteMeta: takes([string], (text) => text.replace(/[\\.+*?()|[\]{}^$]/g, "\\$&")),
};
