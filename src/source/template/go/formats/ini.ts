/** INI, as chezmoi reads and writes it. Every value that is read is a string. */
import { spend } from "../../budget.ts";
import { isFloat, isNumeric } from "../../jinja/numbers.ts";
import { joined } from "../../jinja/text_builder.ts";
import { floatText } from "../floats.ts";
import { parseDecimal, quote } from "../literals.ts";
import { describe, Table, type Value } from "../values.ts";

function unquoted(written: string): string {
  if (/^".*"$/.test(written)) return written.slice(1, -1).replaceAll('\\"', '"');
  return written.replace(/[#;].*/, "").trim().replace(/^'(.*)'$/, "$1");
}

export function fromIni(text: string): Table {
  const top = new Table();
  let section = top;
  for (const [index, line] of text.split("\n").map((line) => line.trim()).entries()) {
    spend(1);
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
    section.set(line.slice(0, sign).trim(), unquoted(line.slice(sign + 1).trim()));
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
