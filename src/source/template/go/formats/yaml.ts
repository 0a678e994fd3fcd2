import { parseDocument, Scalar, stringify } from "yaml";
import { mapScalars, withExactNumber } from "../../../../system/toml.ts";
import { spend, spendOnText } from "../../budget.ts";
import { isFloat, isNumeric, truncated } from "../../jinja/numbers.ts";
import { fromPlain, isList, Struct, Table, type Value } from "../values.ts";

export function fromYaml(text: string): Value {
  const document = parseDocument(text, { merge: true, intAsBigInt: true, logLevel: "error" });
  if (document.errors.length > 0) throw new Error("the text is not YAML");
  return fromPlain(mapScalars(document.toJS(), withExactNumber));
}

function forLibrary(value: Value): unknown {
  // The library makes several objects of each value.
  spend(10);
  if (typeof value === "string") spendOnText(value.length);
  if (isList(value)) return value.map(forLibrary);
  if (value instanceof Table) return new Map(value.entries().map(([key, item]) => [key, forLibrary(item)]));
  if (isFloat(value)) return Object.assign(new Scalar(Number(value)), { minFractionDigits: 1 });
  if (isNumeric(value)) return truncated(value);
  return value instanceof Struct ? String(value) : value ?? null;
}

export function toYaml(value: Value, indent: number): string {
  // An older reader takes a bare `yes` for true, so such strings get quotes.
  return stringify(forLibrary(value), { indent, indentSeq: false, lineWidth: 0, compat: "yaml-1.1" });
}
