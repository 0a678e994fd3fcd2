/** Go's templates. The language is in `../go/`, and is loaded only for a repo that uses it. */
import type { Dialect } from "../dialect.ts";
import { DIRECTIVE_MARK, escape } from "../go/escape.ts";

type Language = typeof import("../go/mod.ts");

let loaded: Language | undefined;

function language(): Language {
  if (!loaded) throw new Error("Go's templates are used before they are loaded");
  return loaded;
}

export const goDialect: Dialect = {
  async load() {
    loaded ??= await import("../go/mod.ts");
  },
  hasTags: (text) => text.includes("{{") || text.includes(DIRECTIVE_MARK),
  escape: (text) => escape(text),
  namesIn: (text) => language().namesIn(text),
  reachOf: (template, load) => language().reachOf(template, load),
  render: (template, context) => language().render(template, context),
  trace: (template, context) => language().trace(template, context),
  rewrite: (literal, text) => language().rewrite(literal, text),
  print: (value) => language().print(value),
  header: "This file is made from a template by dotfiler. Edit the template, not this.",
};
