/** As much of Go's templates as only fills in vars. */
import { type Dialect, TemplateError } from "../dialect.ts";
import { render } from "../jinja/render.ts";
import type { Segment } from "../jinja/segments.ts";
import { jinjaDialect } from "./jinja.ts";

/** One of Go's actions that needs no logic: a var, a plain string or a comment. */
const GO_ACTION = /\{\{(-\s)?\s*(?:\.([A-Za-z_]\w*)|("[^"\\\n]*")|\/\*(?:(?!\*\/)[^])*\*\/)\s*?(\s-)?\}\}/y;

export function goSegments(text: string): Segment[] {
  const found: Segment[] = [];
  let [at, line, trimsNext] = [0, 1, false];
  while (true) {
    const start = GO_ACTION.lastIndex = text.indexOf("{{", at);
    const before = text.slice(at, start < 0 ? undefined : start);
    const body: string = trimsNext ? before.trimStart() : before;
    if (start < 0) return [...found, { kind: "text", body, line }];
    line += before.split("\n").length - 1;
    const [action, trimsBefore, name, literal, trimsAfter] = GO_ACTION.exec(text) ?? [];
    if (action === undefined) {
      throw new TemplateError("this does more than fill in a var", line, "rewrite the template as Jinja");
    }
    found.push({ kind: "text", body: trimsBefore ? body.trimEnd() : body, line });
    const value = name ?? literal;
    if (value) found.push({ kind: "value", body: value, line });
    line += action.split("\n").length - 1;
    [at, trimsNext] = [start + action.length, trimsAfter !== undefined];
  }
}

export const goDialect: Dialect = {
  hasTags: (text) => text.includes("{{"),
  escape: (text) => text.replace(/\{{2,}/g, '{{ "$&" }}'),
  namesIn: jinjaDialect.namesIn,
  render: (template, context) => render(template, context, goSegments),
  // It has no calls.
  header: "",
};
