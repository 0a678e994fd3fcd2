/** yadm's own template language, as Jinja's segments. Whatever is not one of its few tags is text. */
import { spend } from "../../template/budget.ts";
import type { Literal, Replacement } from "../../template/dialect.ts";
import type { Segment } from "../../template/jinja/segments.ts";
import { FACTS } from "./facts.ts";

const NAME = String.raw`yadm\.(?:${FACTS.join("|")}|classes|source|filename)|env\.\w+`;
const VALUE = new RegExp(String.raw`\{\{[ \t]*(${NAME})[ \t]*\}\}`, "g");
const STATEMENT = /^[ \t]*\{%[ \t]*(if|else|endif|include)\b(.*)%\}[ \t]*$/;
const COMPARISON = new RegExp(String.raw`^(${NAME})[ \t]*([=!]=)[ \t]*"(.*)"$`);

/** yadm knows a statement by how its line starts, so this is wider than what works as one. */
export const TAG_LIKE = new RegExp(
  String.raw`${VALUE.source}|^[ \t]*\{%[ \t]*(?:if|else|endif|include).*`,
  "gm",
);

const quoted = (text: string): string => JSON.stringify(text);

function expressionFor(name: string, ifUnset: string): string {
  if (name.startsWith("yadm.")) return name.replace(".", "_").toUpperCase();
  return `(env[${quoted(name.slice("env.".length))}] | default(${quoted(ifUnset)}))`;
}

/** For a string in a statement, which may have values in it. */
function stringExpression(text: string): string {
  const parts = text.split(VALUE).map((part, index) => index % 2 ? expressionFor(part, "") : quoted(part));
  return `(${parts.join(" ~ ")})`;
}

function conditionFor(text: string): string | undefined {
  const [, name, operator, value = ""] = COMPARISON.exec(text) ?? [];
  if (name === undefined) return undefined;
  return name === "yadm.class"
    ? `${stringExpression(value)} ${operator === "==" ? "in" : "not in"} YADM_CLASS_LIST`
    : `${expressionFor(name, "")} ${operator} ${stringExpression(value)}`;
}

/** Undefined for a line that is text. `open` has, for each `if` around the line, whether it has had its `else`. */
function statementFor(line: string, open: boolean[]): string | undefined {
  const [, keyword, written = ""] = STATEMENT.exec(line) ?? [];
  const rest = written.trim();
  if (keyword === "include" && rest) return `include ${stringExpression(rest.replace(/^"|"$/g, ""))}`;
  if (keyword === "if") {
    // To yadm, a condition that it cannot read is false.
    const condition = conditionFor(rest) ?? (line.startsWith("{") ? "false" : undefined);
    if (condition) open.push(false);
    return condition && `if ${condition}`;
  }
  if (open.length === 0 || rest !== "") return undefined;
  if (keyword === "endif") {
    open.pop();
    return keyword;
  }
  if (keyword !== "else" || open.at(-1)) return undefined;
  open[open.length - 1] = true;
  return keyword;
}

/** yadm works line by line, so its output always ends with a line end. */
function lacksLastLineEnd(text: string): boolean {
  return text !== "" && !text.endsWith("\n");
}

export function defaultSegments(written: string): Segment[] {
  const text = lacksLastLineEnd(written) ? `${written}\n` : written;
  const found: Segment[] = [];
  const open: boolean[] = [];
  let [textStart, lineStart, line] = [0, 0, 1];
  const addTag = (kind: Segment["kind"], body: string, start: number, length: number): void => {
    found.push({ kind: "text", body: text.slice(textStart, start), line, start: textStart });
    found.push({ kind, body, line, start });
    textStart = start + length;
  };
  for (const content of text.split("\n").slice(0, -1)) {
    spend(1);
    const statement = statementFor(content, open);
    if (statement) addTag("statement", statement, lineStart, content.length + 1);
    else {
      for (const { 0: tag, 1: name, index } of content.matchAll(VALUE)) {
        addTag("value", expressionFor(name!, tag), lineStart + index, tag.length);
      }
    }
    lineStart += content.length + 1;
    line++;
  }
  // An `if` that is not closed lasts to the end.
  open.forEach(() => addTag("statement", "endif", text.length, 0));
  return [...found, { kind: "text", body: text.slice(textStart), line, start: textStart }];
}

export function hasTags(text: string): boolean {
  return /\{[{%]/.test(text) || lacksLastLineEnd(text);
}

/** The literal may reach past the template, into the line end that was added. */
export function rewrite({ template, start, text: old }: Literal, text: string): Replacement {
  const { length } = template.text;
  return {
    start: Math.min(start, length),
    end: Math.min(start + old.length, length),
    text: (start > length ? "\n" : "") + text,
  };
}
