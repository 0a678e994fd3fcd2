/** TOML, laid out as chezmoi writes it: keys in order, then the tables, each indented by its depth. */
import { floatText, tomlKey } from "../../../../system/toml.ts";
import { isFloat, isNumeric } from "../../jinja/numbers.ts";
import { joined, TextBuilder } from "../../jinja/text_builder.ts";
import { describe, isList, isNil, Struct, Table, type Value } from "../values.ts";

function inline(value: Value): string {
  if (typeof value === "string" || value instanceof Struct) {
    return JSON.stringify(String(value)).replaceAll("\x7f", "\\u007f");
  }
  if (isFloat(value)) return floatText(Number(value));
  if (isNumeric(value) || typeof value === "boolean") return String(value);
  if (isList(value)) return `[${joined(value, ", ", inline)}]`;
  if (!(value instanceof Table)) throw new Error(`TOML cannot hold ${describe(value)}`);
  return `{${joined(entriesOf(value), ", ", ([key, item]) => `${tomlKey(key)} = ${inline(item)}`)}}`;
}

function entriesOf(table: Table): [string, Value][] {
  return table.entries().filter(([, value]) => !isNil(value));
}

/** The tables that get a heading each. */
function sectionsIn(value: Value): readonly Table[] {
  const items = isList(value) ? value : [value];
  return items.every((item) => item instanceof Table) ? items : [];
}

export function toToml(top: Value, indent: string): string {
  if (!(top instanceof Table)) return inline(top);
  const output = new TextBuilder();
  const write = (table: Table, path: readonly string[]): void => {
    const margin = indent.repeat(path.length);
    const entries = entriesOf(table);
    for (const [key, value] of entries) {
      if (sectionsIn(value).length === 0) output.add(`${margin}${tomlKey(key)} = ${inline(value)}\n`);
    }
    for (const [key, value] of entries) {
      const name = [...path, key].map(tomlKey).join(".");
      for (const section of sectionsIn(value)) {
        if (isList(value) || path.length === 0) output.add("\n");
        output.add(isList(value) ? `${margin}[[${name}]]\n` : `${margin}[${name}]\n`);
        write(section, [...path, key]);
      }
    }
  };
  write(top, []);
  return output.text().replace(/^\n/, "");
}
