/** Lists, tables and strings as JSON, Python and hand-written near-JSON spell them. Nothing is evaluated. */
import type { Path } from "../../system/path.ts";
import { brokenConfig } from "../description.ts";

const BLANK = /(?:\s+|(?:#|\/\/).*|\/\*[^]*?\*\/)*/y;
const STRING = /[ur]?(?:"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*')/y;
const WORD = /[^\s,:=[\]{}()"'#“”‘’]+/y;
const CLOSERS: Readonly<Record<string, string>> = { "[": "]", "(": ")", "{": "}" };
const ESCAPES: Readonly<Record<string, string>> = { n: "\n", t: "\t", r: "\r", b: "\b", f: "\f" };
const MOST_NESTING = 32;

function unquoted(token: string): string {
  const body = token.slice(token.search(/["']/) + 1, -1);
  if (token.startsWith("r")) return body;
  return body.replace(
    /\\(?:u([\da-fA-F]{4})|([ntrbf"'\\/]))/g,
    (_, code?: string, sign = "") => code ? String.fromCharCode(parseInt(code, 16)) : ESCAPES[sign] ?? sign,
  );
}

/** With `bare`, a word needs no quotes. `firstLine` is the line of `file` on which `text` starts. */
export function parseLiteral(text: string, file: Path, { bare = false, firstLine = 1 } = {}): unknown {
  let at = 0;
  const match = (pattern: RegExp): string | undefined => {
    pattern.lastIndex = at;
    const found = pattern.exec(text)?.[0];
    at += found?.length ?? 0;
    return found;
  };
  const peek = (): string => (match(BLANK), text[at] ?? "");
  const expected = (what: string): Error =>
    brokenConfig(
      `${file}:${firstLine + text.slice(0, at).split("\n").length - 1}` as Path,
      `expected ${what}, found ${at < text.length ? JSON.stringify(text.slice(at, at + 20)) : "the end"}`,
    );

  const group = (closer: string, depth: number): unknown => {
    const items: unknown[] = [];
    const pairs: [string, unknown][] = [];
    while (peek() !== closer) {
      const item = value(depth + 1);
      const paired = closer === "}" && typeof item === "string" && /[:=]/.test(peek());
      if (paired ? items.length > 0 : pairs.length > 0) throw expected("a key and its value");
      if (paired) {
        at++;
        pairs.push([item, value(depth + 1)]);
      } else items.push(item);
      if (peek() === ",") at++;
      else if (peek() !== closer) throw expected(`"," or "${closer}"`);
    }
    at++;
    // Braces without keys are a set of Python's.
    return closer === "}" && items.length === 0 ? Object.fromEntries(pairs) : items;
  };
  const value = (depth: number): unknown => {
    const closer = CLOSERS[peek()];
    if (closer && depth < MOST_NESTING) return at++, group(closer, depth);
    const quoted = match(STRING);
    if (quoted !== undefined) return unquoted(quoted);
    const word = bare ? match(WORD) : undefined;
    if (word === undefined) throw expected("a string, a list or a table");
    return word === "null" ? null : word;
  };

  const whole = value(0);
  if (peek() !== "") throw expected("nothing more");
  return whole;
}
