/** INI, as chezmoi reads and writes it. Every value that is read is a string. */
import { spend } from "../../budget.ts";
import { isFloat, isNumeric } from "../../jinja/numbers.ts";
import { joined } from "../../jinja/text_builder.ts";
import { floatText } from "../floats.ts";
import { parseDecimal, quote } from "../literals.ts";
import { describe, Table, type Value } from "../values.ts";

/** The lines that are still to be read, each with its index. */
type Lines = IteratorObject<[number, string], undefined>;

/** Up to the last quote of the first line that has one. */
function quotedValue(start: string, quote: string, rest: Lines): string {
  if (start.includes(quote)) {
    const value = start.slice(0, start.lastIndexOf(quote));
    return quote === '"' ? value.replaceAll('\\"', '"') : value;
  }
  const lines = [start];
  for (const [, line] of rest) {
    spend(1);
    if (line.includes(quote)) return [...lines, line.slice(0, line.lastIndexOf(quote))].join("\n");
    lines.push(line);
  }
  throw new Error(`a value of the text lacks its closing ${quote}`);
}

/** It has no comment, and no quotes are taken off. */
function continuedValue(start: string, rest: Lines): string {
  let [value, line] = ["", start];
  while (line.endsWith("\\")) {
    spend(1);
    value += line.slice(0, -1);
    line = rest.next().value?.[1].trim() ?? "";
  }
  return value + line;
}

function valueFrom(written: string, rest: Lines): string {
  const quote = ['"""', "`", '"'].find((quote) => written.startsWith(quote));
  if (quote) return quotedValue(written.slice(quote.length), quote, rest);
  if (written.trimEnd().endsWith("\\")) return continuedValue(written.trimEnd(), rest);
  return written.replace(/[#;].*/s, "").trim().replace(/^'([^']*)'$/, "$1");
}

export function fromIni(text: string): Table {
  const top = new Table();
  let section = top;
  const lines = text.split("\n").entries();
  for (const [index, whole] of lines) {
    spend(1);
    const line = whole.trimStart();
    if (line === "" || /^[#;]/.test(line)) continue;
    const name = /^\[(.+)\]/.exec(line)?.[1];
    if (name !== undefined) {
      const known = name === "DEFAULT" ? top : top.get(name);
      section = known instanceof Table ? known : new Table();
      if (section !== top) top.set(name, section);
      continue;
    }
    const sign = line.search(/[=:]/);
    if (sign < 1) throw new Error(`line ${index + 1} of the text is not INI`);
    section.set(line.slice(0, sign).trim(), valueFrom(line.slice(sign + 1).trimStart(), lines));
  }
  return top;
}

function written(value: Value): string {
  if (isFloat(value)) return floatText(Number(value), "f", 6);
  if (isNumeric(value) || typeof value === "boolean") return String(value);
  if (typeof value !== "string") throw new Error(`INI cannot hold ${describe(value)}`);
  const looksTyped = /^(t|f|true|false)$/i.test(value) || parseDecimal(value) !== undefined;
  return looksTyped || !/^[!#-[\]-~]+$/.test(value) ? quote(value) : value;
}

export function toIni(table: Table, prefix = ""): string {
  const sectionsLast = table.entries().sort(([, a], [, b]) => +(a instanceof Table) - +(b instanceof Table));
  return joined(
    sectionsLast,
    "",
    ([key, value]) =>
      value instanceof Table
        ? `\n[${prefix}${key}]\n${toIni(value, `${prefix}${key}.`)}`
        : `${key} = ${written(value)}\n`,
  );
}
