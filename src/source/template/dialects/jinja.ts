import type { Dialect } from "../dialect.ts";
import { printed } from "../jinja/print.ts";
import { render } from "../jinja/render.ts";
import { rewriteLiteral } from "../jinja/rewrite_literal.ts";
import { escapeText, hasTags, namesIn, segments, type TagStyle } from "../jinja/segments.ts";
import { trace } from "../jinja/trace.ts";

/** Jinja, with its tags written in this style. */
export function jinjaWith(style: TagStyle): Omit<Dialect, "header"> {
  return {
    hasTags: (text) => hasTags(text, style),
    escape: (text) => escapeText(text, style),
    namesIn: (text) => namesIn(text, style),
    render(template, context) {
      const isFile = context.load !== undefined;
      return render(template, context, (text) => segments(text, style, { comments: isFile }));
    },
    trace: (template, context) => trace(template, context, (text) => segments(text, style)),
    rewrite: (literal, text) => rewriteLiteral(literal, text, style),
    print: printed,
  };
}

export const jinjaDialect: Dialect = {
  ...jinjaWith({ mark: "", trimsBlocks: false }),
  header: "This file is made from a template by dotfiler. Edit the template, not this.",
};
