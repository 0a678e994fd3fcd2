/** Perl's regular expressions, as JavaScript's and as globs. */

const CLASSES: Readonly<Record<string, string>> = {
  alnum: "a-zA-Z0-9",
  alpha: "a-zA-Z",
  digit: "0-9",
  lower: "a-z",
  space: "\\s",
  upper: "A-Z",
  word: "\\w",
  xdigit: "0-9a-fA-F",
};

/** The expression between `before` and `after`. Undefined if it is broken, or uses what only Perl has. */
export function fromPerl(perl: string, before: string, after: string): RegExp | undefined {
  const flags = perl.startsWith("(?i)") ? "i" : "";
  const body = perl.replace(/^\(\?i\)/, "")
    .replace(/\\Q(.*?)(?:\\E|$)/g, (_, literal: string) => RegExp.escape(literal))
    .replace(/\\./g, (escape) => escape === "\\A" ? "^" : /z/i.test(escape) ? "$" : escape)
    .replace(/\[:(\w+):\]/g, (whole, name: string) => Object.hasOwn(CLASSES, name) ? CLASSES[name]! : whole);
  // JavaScript would take these for plain letters.
  if (/\\[GHKNPRXhp]|\[:\w+:\]/.test(body.replaceAll("\\\\", ""))) return undefined;
  try {
    return new RegExp(`${before}(?:${body})${after}`, flags);
  } catch {
    return undefined;
  }
}

const WILDCARDS: Readonly<Record<string, string>> = { ".*": "*", ".+": "?*", "[^/]*": "*", "[^/]+": "?*" };

/** For an expression with no anchors. A bare dot is read as the dot that its writer nearly always meant. */
export function globOf(perl: string): string | undefined {
  let glob = "";
  for (const token of perl.match(/(?:\.|\[\^\/\])[*+]|\\.|./gu) ?? []) {
    if (Object.hasOwn(WILDCARDS, token)) glob += WILDCARDS[token];
    else if (/^(\\\w|[\\^$*+?()[\]{}|])$/.test(token)) return undefined;
    else glob += token.replace(/^\\/, "").replace(/[\\*?[\] ]/, "\\$&");
  }
  return glob.replace(/\*{2,}/g, "*").replace(/^[#!]/, "\\$&") || undefined;
}
