/**
 * From segments to the library's program. It has no line numbers, so a comment before each tag holds the line.
 * What else it lacks is rewritten as calls to `__line`, `__number`, `__include` and `__import`, which `render.ts` answers.
 */
import { parse, tokenize } from "@huggingface/jinja";
import { messageOf } from "../../../system/errors.ts";
import { OverLimit, spendOnTag } from "../budget.ts";
import { TemplateError } from "../dialect.ts";
import { type Segment, STRING } from "./segments.ts";
import type { Node } from "./values.ts";

type Token = ReturnType<typeof tokenize>[number];

const BLOCKS = ["if", "for", "macro", "call", "filter"];
const KEYWORDS = [...BLOCKS, "set", "elif", "else", "break", "continue", "include", "import", "from"];
const CONTEXT = String.raw`(?:\s+with(?:out)? context)?$`;

/** Python keeps a backslash that escapes nothing, as in a regular expression. The library refuses it. */
function withPlainBackslashes(body: string): string {
  return body.replace(/\\(.)/gs, (pair, next: string) => /[\\'"ntrbfvxu]/.test(next) ? pair : `\\${pair}`);
}

/** Numbers with an exponent, or with more digits than the library keeps. A string is matched to pass over it. */
const SPECIAL_NUMBER = new RegExp(
  String.raw`${STRING}|(?<![\w.])(\d+(?:\.\d+)?[eE][-+]?\d+|\d{16,})(?![\w.])`,
  "gs",
);

function withExactNumbers(body: string): string {
  return body.replace(SPECIAL_NUMBER, (whole, number?: string) => number ? `__number("${number}")` : whole);
}

function rewrite({ kind, body: written, line }: Segment): string {
  spendOnTag(written.length);
  const body = withExactNumbers(withPlainBackslashes(written));
  if (kind === "value") return `{{ (${body}) }}`;
  const [, keyword = "", rest = ""] = /^(\w*)\s*(.*)$/s.exec(body)!;
  if (keyword === "elif") return `{% elif __line(${line}) or (${rest}) %}`;
  if (keyword === "include") {
    const [, name, optional] = new RegExp(String.raw`^(.*?)(\s+ignore missing)?${CONTEXT}`, "s").exec(rest)!;
    return `{{ __include(${name}, ${!!optional}) }}`;
  }
  const [, whole, alias] =
    keyword === "import" && new RegExp(String.raw`^(.*)\s+as\s+(\w+)${CONTEXT}`, "s").exec(rest) || [];
  if (alias) return `{% set ${alias} = __import(${whole}) %}`;
  const [, from, names] =
    keyword === "from" && new RegExp(String.raw`^(.*)\s+import\s+(.*?)${CONTEXT}`, "s").exec(rest) || [];
  if (!names) return `{% ${body} %}`;
  const imports = names.split(",").map((item) => item.trim().split(/\s+as\s+/));
  return imports.map(([name, as = name]) => `{% set ${as} = __import(${from}).${name} %}`).join("");
}

/** The block that a statement opens, if it opens one. */
export function opens(body: string): string | undefined {
  const keyword = /^\w*/.exec(body)![0];
  return BLOCKS.includes(keyword) || (keyword === "set" && !body.includes("=")) ? keyword : undefined;
}

/** Names the first block that is closed wrongly or not at all. */
function checkBlocks(all: readonly Segment[]): void {
  const open: Segment[] = [];
  for (const segment of all) {
    if (segment.kind !== "statement") continue;
    const keyword = /^\w*/.exec(segment.body)![0];
    if (opens(segment.body)) open.push(segment);
    else if (keyword.startsWith("end") || keyword === "elif" || keyword === "else") {
      const block = opens((keyword.startsWith("end") ? open.pop() : open.at(-1))?.body ?? "");
      if (!block || (keyword.startsWith("end") && keyword !== `end${block}`)) {
        throw new TemplateError(`${keyword} has nothing to belong to`, segment.line);
      }
    } else if (!KEYWORDS.includes(keyword)) {
      throw new TemplateError(
        `there is no tag "${keyword}"`,
        segment.line,
        `the tags are raw, ${KEYWORDS.join(", ")}`,
      );
    }
  }
  if (open[0]) {
    throw new TemplateError(`this ${opens(open[0].body)} has no end${opens(open[0].body)}`, open[0].line);
  }
}

/** The library does not say where a fault is, so each tag is tried alone. */
function locateFault(all: readonly Segment[], fallback: unknown): TemplateError {
  for (const segment of all) {
    if (segment.kind === "text" || (segment.kind === "statement" && /^(end|else)/.test(segment.body))) {
      continue;
    }
    const isElif = segment.kind === "statement" && segment.body.startsWith("elif");
    const block = isElif ? "if" : segment.kind === "statement" && opens(segment.body);
    try {
      parse(
        tokenize(`${isElif ? "{% if true %}" : ""}${rewrite(segment)}${block ? `{% end${block} %}` : ""}`),
      );
    } catch (error) {
      if (error instanceof OverLimit) return error;
      return new TemplateError(
        `cannot read "${segment.body.slice(0, 60)}"`,
        segment.line,
        "mend it; to keep it as text, put it in a raw block",
      );
    }
  }
  return new TemplateError(messageOf(fallback));
}

/** With `numbered`, every segment is kept, and has a comment before it that holds its index in place of its line. */
export function compile(all: readonly Segment[], { numbered = false } = {}): Node {
  checkBlocks(all);
  try {
    const tokens: Token[] = [];
    // A long template says the same few things many times.
    const known = new Map<string, Token[]>();
    for (let index = 0; index < all.length; index++) {
      const segment = all[index]!;
      const { kind, body, line } = segment;
      if (numbered) tokens.push({ type: "Comment", value: String(index) });
      if (kind === "text") {
        if (body !== "" || numbered) tokens.push({ type: "Text", value: body });
        continue;
      }
      if (body === "") throw new SyntaxError("an empty tag");
      if (!numbered) tokens.push({ type: "Comment", value: String(line) });
      for (const token of known.getOrInsertComputed(rewrite(segment), (text) => tokenize(text))) {
        tokens.push(token);
      }
    }
    return { ...parse(tokens) };
  } catch (error) {
    throw error instanceof OverLimit ? error : locateFault(all, error);
  }
}
