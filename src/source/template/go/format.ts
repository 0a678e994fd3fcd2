/** One value as one of `printf`'s verbs gives it. */
import { utf8 } from "../../../system/bytes.ts";
import { isFloat, isNumeric, truncated } from "../jinja/numbers.ts";
import { joined } from "../jinja/text_builder.ts";
import { floatText } from "./floats.ts";
import { hex, isCharacter, quote } from "./literals.ts";
import { isList, isNil, Struct, Table, typeName, type Value } from "./values.ts";

export interface Format {
  readonly verb: string;
  /** Any of `+-# 0`. */
  readonly flags: string;
  readonly width?: number;
  readonly precision?: number;
}

function padded(text: string, { flags, width = 0 }: Format): string {
  const missing = width && Math.max(0, width - [...text].length);
  if (flags.includes("-")) return text + " ".repeat(missing);
  return (flags.includes("0") ? "0" : " ").repeat(missing) + text;
}

function paddedWithSpaces(text: string, format: Format): string {
  return padded(text, { ...format, flags: format.flags.replaceAll("0", "") });
}

function signOf(isNegative: boolean, { flags, verb }: Format): string {
  if (isNegative) return "-";
  if (flags.includes("+") && verb !== "v") return "+";
  return flags.includes(" ") ? " " : "";
}

/** How many digits a number needs, so that zeros fill its width. */
function digitsToFill({ flags, width = 0 }: Format, sign: string): number {
  return flags.includes("0") && !flags.includes("-") ? width - sign.length : 0;
}

const BASES: Readonly<Record<string, number>> = { v: 10, d: 10, b: 2, o: 8, O: 8, x: 16, X: 16 };

function formatInteger(value: bigint, format: Format): string | undefined {
  const { verb, flags, precision } = format;
  const character = (): string => String.fromCodePoint(isCharacter(Number(value)) ? Number(value) : 0xfffd);
  if (verb === "c") return padded(character(), format);
  if (verb === "q") return padded(quote(character(), { mark: "'", asciiOnly: flags.includes("+") }), format);
  if (verb === "U") {
    const digits = BigInt.asUintN(64, value).toString(16).toUpperCase();
    const isShown = flags.includes("#") && isCharacter(Number(value)) &&
      !/(?! )[\p{C}\p{Z}]/u.test(character());
    const code = `U+${digits.padStart(Math.max(4, precision ?? 0), "0")}`;
    return paddedWithSpaces(isShown ? `${code} '${character()}'` : code, format);
  }
  const base = BASES[verb];
  if (base === undefined) return undefined;
  if (precision === 0 && value === 0n) return paddedWithSpaces("", format);
  const sign = signOf(value < 0, format);
  let digits = (value < 0 ? -value : value).toString(base)
    .padStart(precision ?? digitsToFill(format, sign), "0");
  if (flags.includes("#")) {
    if (base === 8) digits = digits.replace(/^0?/, "0");
    else if (base !== 10) digits = (base === 2 ? "0b" : "0x") + digits;
  }
  if (verb === "O") digits = `0o${digits}`;
  return paddedWithSpaces(sign + (verb === "X" ? digits.toUpperCase() : digits), format);
}

function formatFloat(value: number, format: Format): string | undefined {
  const verb = format.verb === "v" ? "g" : format.verb.toLowerCase();
  if (verb !== "e" && verb !== "f" && verb !== "g") return undefined;
  const text = floatText(value, verb, format.precision ?? (verb === "g" ? undefined : 6));
  if (!Number.isFinite(value)) return paddedWithSpaces(text, format);
  const sign = signOf(text.startsWith("-"), format);
  const digits = text.replace(/^-/, "").padStart(digitsToFill(format, sign), "0");
  return paddedWithSpaces(sign + ("EG".includes(format.verb) ? digits.toUpperCase() : digits), format);
}

function formatString(value: string, format: Format): string | undefined {
  const { verb, flags, precision } = format;
  if (verb === "x" || verb === "X") {
    const [prefix, gap] = [flags.includes("#") ? "0x" : "", flags.includes(" ") ? " " : ""];
    const digits = joined(
      utf8(value).subarray(0, precision),
      gap,
      (byte, index) => (gap || index === 0 ? prefix : "") + hex(byte, 2),
    );
    return padded(verb === "X" ? digits.toUpperCase() : digits, format);
  }
  const text = precision === undefined ? value : [...value].slice(0, precision).join("");
  if (verb === "s" || (verb === "v" && !flags.includes("#"))) return padded(text, format);
  if (verb === "v") return padded(quote(text), format);
  if (verb !== "q") return undefined;
  const isRaw = flags.includes("#") && !/[`\ufeff]|(?!\t)[^ -~\u0080-\uffff]/.test(text);
  return padded(isRaw ? `\`${text}\`` : quote(text, { asciiOnly: flags.includes("+") }), format);
}

function formatItems(value: readonly Value[] | Table, format: Format): string {
  const isSource = format.verb === "v" && format.flags.includes("#");
  const nil = isSource ? "interface {}(nil)" : "<nil>";
  const item = (inner: Value): string => isNil(inner) ? nil : formatted(inner, format);
  const gap = isSource ? ", " : " ";
  const items = isList(value)
    ? joined(value, gap, item)
    : joined(value.entries(), gap, ([key, inner]) => `${item(key)}:${item(inner)}`);
  if (isSource) return `${typeName(value)}{${items}}`;
  return isList(value) ? `[${items}]` : `map[${items}]`;
}

/** Undefined if the verb does not suit the value. */
function formatIfSuited(value: Value, format: Format): string | undefined {
  const { verb } = format;
  if (verb === "T") return formatString(typeName(value), { ...format, verb: "s" });
  if (isNil(value)) return verb === "v" ? padded("<nil>", format) : undefined;
  if (typeof value === "boolean") return "tv".includes(verb) ? padded(String(value), format) : undefined;
  if (isNumeric(value)) {
    return isFloat(value) ? formatFloat(Number(value), format) : formatInteger(truncated(value), format);
  }
  if (isList(value) || value instanceof Table) return formatItems(value, format);
  if (typeof value === "string" || value instanceof Struct) return formatString(String(value), format);
  throw new Error("a function cannot be printed; use it with call");
}

export function formatted(value: Value, format: Format): string {
  const text = formatIfSuited(value, format);
  if (text !== undefined) return text;
  if (isNil(value)) return `%!${format.verb}(<nil>)`;
  // The flags keep the meaning that they have for the wrong verb.
  const plain = isNumeric(value) ? (isFloat(value) ? "g" : "d") : typeof value === "string" ? "s" : "v";
  return `%!${format.verb}(${typeName(value)}=${formatted(value, { ...format, verb: plain })})`;
}

/** As `%v` gives it. */
export function textOf(value: Value): string {
  return typeof value === "string" ? value : formatted(value, { verb: "v", flags: "" });
}
