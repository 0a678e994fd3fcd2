/** Reads what stands inside a tag. */
import { TemplateError } from "../dialect.ts";
import { parseNumber } from "../jinja/numbers.ts";
import { KEEP_AS_TEXT, STRING, type Tag } from "./tokens.ts";

export interface Reference {
  readonly kind: "reference";
  readonly written: string;
  /** The vars, the current value, or the facts of a loop, such as `@index`. */
  readonly from: "root" | "this" | "loop";
  /** How many `../` it has. */
  readonly up: number;
  readonly keys: readonly string[];
}

export interface Call {
  readonly kind: "call";
  readonly name: string;
  readonly args: readonly Expression[];
  readonly options: ReadonlyMap<string, Expression>;
  /** Those of `as |value key|`. */
  readonly aliases: readonly string[];
}

export type Expression = Reference | Call | { readonly kind: "constant"; readonly value: unknown };

const NAME = String.raw`[\w$:\u0080-\uffff-]+`;
const KEY = String.raw`${NAME}|\[[^\]]*\]`;
const WORD = new RegExp(String.raw`${STRING}|as\s*\|[^|]*\||${NAME}\s*=|(?:\[[^\]]*\]|[^\s()"'[])+|\S`, "g");
const PATH = new RegExp(
  String.raw`^(?:this[./]|\./)?(@root(?:[./]|$)|@)?((?:\.\.(?:/|$))*)((?:${KEY})(?:[./](?:${KEY}))*|\.|)$`,
);
const MOST_NESTING = 32;

function constantOf(word: string): unknown {
  if (/^-?\d+(\.\d*)?(E-?\d+)?$/.test(word)) return parseNumber(word);
  if (/^'.*'$/s.test(word)) return word.slice(1, -1).replace(/\\(['\\])/g, "$1");
  if (!/^(true$|false$|null$|"|\[\s*["\]]|\[.*,)/.test(word)) return undefined;
  try {
    return JSON.parse(word.replace(/(?<=^".*)[\n\t]/gs, (blank) => blank === "\n" ? "\\n" : "\\t"));
  } catch {
    return undefined;
  }
}

function referenceOf(written: string): Reference | undefined {
  const [whole, mark, ups = "", path = ""] = PATH.exec(written) ?? [];
  if (!whole) return undefined;
  const keys = path === "this" ? [] : path.match(new RegExp(KEY, "g")) ?? [];
  return {
    kind: "reference",
    written,
    from: mark === undefined ? "this" : mark === "@" ? "loop" : "root",
    up: Math.ceil(ups.length / 3),
    keys: keys.map((key) => key.replace(/^\[|\]$/g, "")),
  };
}

/** A tag with more than one word calls a helper, and so does every block. */
export function expressionOf({ kind, body, line }: Tag): Expression {
  const words = body.match(WORD) ?? [];
  let at = 0;
  const unreadable = (): TemplateError =>
    new TemplateError(`cannot read "${body.slice(0, 60)}"`, line, KEEP_AS_TEXT);

  const operand = (depth: number): Expression => {
    const word = words[at++] ?? "";
    if (word === "(" && depth < MOST_NESTING) {
      const inner = words[at + 1] === ")" ? operand(depth + 1) : call(depth + 1);
      if (words[at++] !== ")") throw unreadable();
      return inner;
    }
    const value = constantOf(word);
    const found = value === undefined ? referenceOf(word) : { kind: "constant", value } as const;
    if (!found) throw unreadable();
    return found;
  };
  const call = (depth: number): Call => {
    const name = words[at++] ?? "";
    if (!new RegExp(`^${NAME}$`).test(name)) throw unreadable();
    const [args, options, aliases] = [[] as Expression[], new Map<string, Expression>(), [] as string[]];
    while (at < words.length && words[at] !== ")") {
      const word = words[at]!;
      if (/^as\s*\|.*\|$/s.test(word)) aliases.push(...words[at++]!.split("|")[1]!.trim().split(/\s+/));
      else if (word.endsWith("=")) options.set(words[at++]!.slice(0, -1).trim(), operand(depth));
      else args.push(operand(depth));
    }
    return { kind: "call", name, args, options, aliases };
  };

  const whole = kind === "value" && (words.length === 1 || words[0] === "(") ? operand(0) : call(0);
  if (at < words.length) throw unreadable();
  return whole;
}
