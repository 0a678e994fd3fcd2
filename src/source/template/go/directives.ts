/** chezmoi's `chezmoi:template:KEY=VALUE` lines, which set options for one file and are left out of it. */
import { spend, spendOnText } from "../budget.ts";
import { TemplateError } from "../dialect.ts";
import { BRACES, type Delimiters, DIRECTIVE_MARK } from "./escape.ts";
import { unquote } from "./literals.ts";

export interface Directives extends Delimiters {
  readonly missingKey: "error" | "zero" | "invalid";
  readonly lineEnding?: string;
  readonly formatIndent?: string;
}

/** A line that was left out, at this offset of the remaining text. */
export interface Cut {
  readonly at: number;
  readonly length: number;
}

export interface Stripped {
  readonly directives: Directives;
  readonly text: string;
  readonly cuts: readonly Cut[];
}

const LINE_ENDINGS: ReadonlyMap<string, string> = new Map([["crlf", "\r\n"], ["lf", "\n"], ["native", "\n"]]);

function optionFrom(key: string, value: string, line: () => number): Partial<Directives> {
  const refusal = (hint: string): TemplateError =>
    new TemplateError(`dotfiler cannot follow the directive ${key}=${value}`, line(), hint);
  switch (key) {
    case "left-delimiter":
      return { left: value || BRACES.left };
    case "right-delimiter":
      return { right: value || BRACES.right };
    case "line-ending":
    case "line-endings":
      return { lineEnding: LINE_ENDINGS.get(value) ?? value };
    case "missing-key":
      if (value === "error" || value === "zero" || value === "invalid") return { missingKey: value };
      if (value === "default") return { missingKey: "invalid" };
      throw refusal("write error, invalid or zero");
    case "format-indent":
      return { formatIndent: value };
    case "format-indent-width":
      if (!/^\d{1,3}$/.test(value)) throw refusal("write a number of spaces");
      return { formatIndent: " ".repeat(Number(value)) };
    case "encoding":
      if (value !== "utf-8") {
        throw refusal("a template gives UTF-8 with no byte order mark; remove the directive");
      }
      return {};
    default:
      return {};
  }
}

export function withoutDirectives(whole: string): Stripped {
  let directives: Directives = { ...BRACES, missingKey: "error" };
  const cuts: Cut[] = [];
  let [text, done] = ["", 0];
  spendOnText(whole.length);
  for (let mark = whole.indexOf(DIRECTIVE_MARK); mark >= 0; mark = whole.indexOf(DIRECTIVE_MARK, done)) {
    spend(1);
    const start = whole.lastIndexOf("\n", mark) + 1;
    const end = whole.indexOf("\n", mark) + 1 || whole.length;
    const pairs = whole.slice(mark + DIRECTIVE_MARK.length, end);
    for (const [, key, value] of pairs.matchAll(/(?<!\S)([\w-]+)=("(?:[^"\\]|\\.)*"|\S+)/g)) {
      const line = (): number => whole.slice(0, start).split("\n").length;
      directives = { ...directives, ...optionFrom(key!, unquote(value!) ?? value!, line) };
    }
    text += whole.slice(done, start);
    cuts.push({ at: text.length, length: end - start });
    done = end;
  }
  return { directives, text: text + whole.slice(done), cuts };
}
