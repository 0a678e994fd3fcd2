/** Go's strings, characters and numbers, as its source code writes them. */
import { utf8 } from "../../../system/bytes.ts";
import { float, integer, type Numeric } from "../../../system/toml.ts";
import { replaceMatches } from "../jinja/text_builder.ts";
import { textFromBytes } from "./values.ts";

const ESCAPE_LETTERS = "abfnrtv\\";
const ESCAPED = "\x07\b\f\n\r\t\v\\";

/** Bytes come in runs, since several may make one character. */
const ESCAPE = /((?:\\x[\da-fA-F]{2}|\\[0-3][0-7]{2})+)|\\u([\da-fA-F]{4})|\\U([\da-fA-F]{8})|\\([^]?)/g;

function bytesOf(escapes: string): Uint8Array {
  return Uint8Array.from(
    escapes.split("\\").slice(1),
    (digits) => digits[0] === "x" ? parseInt(digits.slice(1), 16) : parseInt(digits, 8),
  );
}

/** Undefined if it is not a string or a character in quotes. */
export function unquote(written: string): string | undefined {
  const [mark, inner] = [written[0]!, written.slice(1, -1)];
  if (written.length < 2 || written.at(-1) !== mark || !"\"'`".includes(mark)) return undefined;
  if (mark === "`") return inner.replaceAll("\r", "");
  let isValid = true;
  const text = inner.replace(ESCAPE, (_, bytes?: string, short?: string, long?: string, letter?: string) => {
    if (bytes) return mark === "'" ? String.fromCharCode(...bytesOf(bytes)) : textFromBytes(bytesOf(bytes));
    if (letter === mark) return mark;
    if (letter && ESCAPE_LETTERS.includes(letter)) return ESCAPED[ESCAPE_LETTERS.indexOf(letter)]!;
    const code = parseInt(short ?? long ?? "", 16);
    if (isCharacter(code)) return String.fromCodePoint(code);
    isValid = false;
    return "";
  });
  return isValid ? text : undefined;
}

export function isCharacter(code: number): boolean {
  return code >= 0 && code <= 0x10ffff && (code < 0xd800 || code > 0xdfff);
}

export function hex(code: number, digits: number): string {
  return code.toString(16).padStart(digits, "0");
}

export function quote(text: string, { mark = '"', asciiOnly = false } = {}): string {
  const special = asciiOnly ? /["'\\]|[^ -~]/gu : /["'\\]|(?! )[\p{C}\p{Z}]/gu;
  const inner = replaceMatches(text, special, ([found]) => {
    if (found === '"' || found === "'") return found === mark ? `\\${found}` : found;
    if (ESCAPED.includes(found)) return `\\${ESCAPE_LETTERS[ESCAPED.indexOf(found)]}`;
    const code = found.codePointAt(0)!;
    if (utf8(found).length === 1) return `\\x${hex(code, 2)}`;
    return code <= 0xffff ? `\\u${hex(code, 4)}` : `\\U${hex(code, 8)}`;
  });
  return mark + inner + mark;
}

/** In any of Go's bases. Undefined if it is not one, or needs more than 64 bits. */
export function parseInteger(written: string): bigint | undefined {
  const form = /^([+-]?)(0x(?:_?[\da-f])+|0b(?:_?[01])+|0o(?:_?[0-7])+|0(?:_?[0-7])*|[1-9](?:_?\d)*)$/i;
  const [, sign, digits] = written.length > 200 ? [] : form.exec(written) ?? [];
  if (digits === undefined) return undefined;
  const value = BigInt(digits.replaceAll("_", "").replace(/^0(?=\d)/, "0o")) * (sign === "-" ? -1n : 1n);
  return BigInt.asIntN(64, value) === value ? value : undefined;
}

export function parseDecimal(written: string): number | undefined {
  const isDecimal = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i.test(written);
  return isDecimal && Number.isFinite(Number(written)) ? Number(written) : undefined;
}

export function parseNumber(written: string): Numeric | undefined {
  const whole = parseInteger(written);
  if (whole !== undefined) return integer(whole);
  const plain = written.replaceAll("_", "");
  const [, sign, before, after = "", power] =
    /^([+-]?)0x([\da-f]*)(?:\.([\da-f]*))?p([+-]?\d+)$/i.exec(plain) ??
      [];
  if (power !== undefined) {
    return float(parseInt(sign! + before! + after, 16) * 2 ** (Number(power) - 4 * after.length));
  }
  const value = /[.e]/i.test(plain) ? parseDecimal(plain) : undefined;
  return value === undefined ? undefined : float(value);
}
