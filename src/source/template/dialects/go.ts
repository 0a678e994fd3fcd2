/** As much of Go's templates as only fills in vars. */
import { floatText, isRecord } from "../../../system/toml.ts";
import { spend } from "../budget.ts";
import { type Dialect, TemplateError } from "../dialect.ts";
import { isFloat } from "../jinja/numbers.ts";
import { dateText } from "../jinja/print.ts";
import { render } from "../jinja/render.ts";
import type { Segment } from "../jinja/segments.ts";
import { joined } from "../jinja/text_builder.ts";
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

export const goDialect: Dialect = {
  hasTags: (text) => text.includes("{{"),
  escape: (text) => text.replace(/\{{2,}/g, '{{ "$&" }}'),
  namesIn: jinjaDialect.namesIn,
  render(template, context) {
    const lookUp = (name: string): string | undefined => {
      const value = context.lookUp(name);
      return value === undefined ? undefined : textInGo(value);
    };
    return render(template, { ...context, lookUp }, goSegments);
  },
  // It has no calls.
  header: "",
};
