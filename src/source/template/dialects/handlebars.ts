/** Handlebars as dotter has it: the Rust library's rules, with dotter's helpers. */
import type { Dialect } from "../dialect.ts";
import { escapeText } from "../handlebars/escape.ts";
import { textOf } from "../handlebars/values.ts";
import { jinjaDialect } from "./jinja.ts";

let code: typeof import("../handlebars/mod.ts");

/** A tag that only prints a name, or a key below it. */
const PLAIN_VALUE = /(?<!\\)\{\{~?\s*([\w-]+)[\w.-]*\s*~?\}\}/g;

export const handlebarsDialect: Dialect = {
  async load() {
    code = await import("../handlebars/mod.ts");
  },
  hasTags: (text) => text.includes("{{"),
  escape: escapeText,
  // What follows the start of a block may not be reached.
  namesIn: (text) => [...text.split(/\{\{~?\s*#/)[0]!.matchAll(PLAIN_VALUE)].map(([, name]) => name!),
  render: (template, context) => code.render(template, context),
  trace: (template, context) => code.trace(template, context),
  rewrite: (literal, text) => code.rewrite(literal, text),
  print: textOf,
  header: jinjaDialect.header,
};
