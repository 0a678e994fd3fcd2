/** JSON, as Go reads and writes it. */
import { type Node, type ParseError, parseTree } from "jsonc-parser";
import { float, integer } from "../../../../system/toml.ts";
import { spend } from "../../budget.ts";
import { isFloat, isNumeric } from "../../jinja/numbers.ts";
import { joined, replaceMatches } from "../../jinja/text_builder.ts";
import { hex, parseInteger } from "../literals.ts";
import { describe, isList, isNil, Struct, Table, type Value } from "../values.ts";

export function fromJson(text: string, { allowsComments = false } = {}): Value {
  const errors: ParseError[] = [];
  const tree = parseTree(text, errors, {
    disallowComments: !allowsComments,
    allowTrailingComma: allowsComments,
  });
  if (!tree || errors.length > 0) throw new Error("the text is not JSON");
  const valueOf = ({ type, value, children = [], offset, length }: Node): Value => {
    spend(1);
    if (type === "array") return children.map(valueOf);
    if (type === "object") {
      return Table.of(children.map(({ children: pair }) => [pair![0]!.value, valueOf(pair![1]!)]));
    }
    if (type !== "number") return value;
    const written = text.slice(offset, offset + length);
    const whole = parseInteger(written);
    if (whole !== undefined) return integer(whole);
    return Number.isFinite(value) ? float(value) : written;
  };
  return valueOf(tree);
}

export interface JsonStyle {
  /** Empty for all on one line. */
  readonly indent: string;
  readonly escapesHtml: boolean;
}

function jsonString(text: string, { escapesHtml }: JsonStyle): string {
  const special = escapesHtml ? /[<>&\u2028\u2029]/g : /[\u2028\u2029]/g;
  return replaceMatches(JSON.stringify(text), special, ([found]) => `\\u${hex(found.charCodeAt(0), 4)}`);
}

export function toJson(value: Value, style: JsonStyle, margin = style.indent && "\n"): string {
  if (isNil(value) || typeof value === "boolean") return String(value ?? null);
  if (typeof value === "string" || value instanceof Struct) return jsonString(String(value), style);
  if (isNumeric(value) && Number.isFinite(Number(value))) {
    return String(isFloat(value) ? Number(value) : value);
  }

  const inner = margin + style.indent;
  const block = <Item>(items: readonly Item[], textOf: (item: Item) => string): string =>
    items.length === 0 ? "" : inner + joined(items, `,${inner}`, textOf) + margin;
  if (isList(value)) return `[${block(value, (item) => toJson(item, style, inner))}]`;
  if (!(value instanceof Table)) throw new Error(`JSON cannot hold ${describe(value)} such as this`);
  const colon = style.indent ? ": " : ":";
  return `{${
    block(value.entries(), ([key, item]) => jsonString(key, style) + colon + toJson(item, style, inner))
  }}`;
}
