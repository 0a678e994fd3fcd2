/** As much of Go's templates as only fills in vars. */
import { floatText, isRecord } from "../../../system/toml.ts";
import { spend } from "../budget.ts";
import {
  type Dialect,
  type Literal,
  type Replacement,
  type TemplateContext,
  TemplateError,
} from "../dialect.ts";
import { isFloat } from "../jinja/numbers.ts";
import { dateText } from "../jinja/print.ts";
import { render } from "../jinja/render.ts";
import type { Segment } from "../jinja/segments.ts";
import { joined } from "../jinja/text_builder.ts";
import { trace } from "../jinja/trace.ts";
import { jinjaDialect } from "./jinja.ts";

/** One of Go's actions that needs no logic: a var, a plain string or a comment. */
const GO_ACTION = /\{\{(-\s)?\s*(?:\.([A-Za-z_]\w*)|("[^"\\\n]*")|\/\*(?:(?!\*\/)[^])*\*\/)\s*?(\s-)?\}\}/y;

export function goSegments(text: string): Segment[] {
  const found: Segment[] = [];
  let [at, line, trimsNext] = [0, 1, false];
  while (true) {
    spend(1);
    const start = GO_ACTION.lastIndex = text.indexOf("{{", at);
    const before = text.slice(at, start < 0 ? undefined : start);
    const body: string = trimsNext ? before.trimStart() : before;
    const bodyStart = at + before.length - body.length;
    if (start < 0) return [...found, { kind: "text", body, line, start: bodyStart }];
    line += before.split("\n").length - 1;
    const [action, trimsBefore, name, literal, trimsAfter] = GO_ACTION.exec(text) ?? [];
    if (action === undefined) {
      throw new TemplateError("this does more than fill in a var", line, "rewrite the template as Jinja");
    }
    found.push({ kind: "text", body: trimsBefore ? body.trimEnd() : body, line, start: bodyStart });
    const value = name ?? literal;
    if (value) found.push({ kind: "value", body: value, line, start });
    line += action.split("\n").length - 1;
    [at, trimsNext] = [start + action.length, trimsAfter !== undefined];
  }
}

function floatInGo(value: number): string {
  if (Math.abs(value) === Infinity) return value > 0 ? "+Inf" : "-Inf";
  // Go writes small numbers as Python does, and large ones as JavaScript does.
  return Math.abs(value) < 1 ? floatText(value).replace(/\.0$/, "") : String(value);
}

/** As Go prints it. */
function textInGo(value: unknown): string {
  if (isFloat(value)) return floatInGo(Number(value));
  if (value instanceof Date) return dateText(value);
  if (Array.isArray(value)) return `[${joined(value, " ", textInGo)}]`;
  if (!isRecord(value)) return String(value);
  return `map[${joined(Object.keys(value).sort(), " ", (key) => `${key}:${textInGo(value[key])}`)}]`;
}

function withGoValues(context: TemplateContext): TemplateContext {
  const lookUp = (name: string): string | undefined => {
    const value = context.lookUp(name);
    return value === undefined ? undefined : textInGo(value);
  };
  return { ...context, lookUp };
}

function escape(text: string): string {
  return text.replace(/\{{2,}/g, '{{ "$&" }}');
}

/** An empty comment, at which the trimming of white space stops. */
const FENCE = "{{/**/}}";

function rewrite({ template, start, text: old }: Literal, text: string): Replacement {
  const end = start + old.length;
  const [before, after] = [template.text.slice(0, start), template.text.slice(end)];
  let written = escape(text);
  if (after.startsWith("{")) written = written.replace(/\{$/, '{{ "{" }}');
  if (/^\s/.test(text) && before.trimEnd().endsWith("-}}")) written = FENCE + written;
  if (/\s$/.test(text) && after.trimStart().startsWith("{{-")) written += FENCE;
  return { start, end, text: written };
}

export const goDialect: Dialect = {
  hasTags: (text) => text.includes("{{"),
  escape,
  namesIn: jinjaDialect.namesIn,
  render: (template, context) => render(template, withGoValues(context), goSegments),
  trace: (template, context) => trace(template, withGoValues(context), goSegments),
  rewrite,
  print: textInGo,
  // It has no calls.
  header: "",
};
