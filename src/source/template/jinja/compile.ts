/**
 * From segments to the library's program. It has no line numbers and no `include`, so tags are
 * rewritten as calls to `__line`, `__print`, `__include` and `__import`, which `render.ts` answers.
 */
import { parse, tokenize } from "@huggingface/jinja";
import { messageOf } from "../../../system/errors.ts";
import { TemplateError } from "../dialect.ts";
import type { Segment } from "./segments.ts";

export type Program = ReturnType<typeof parse>;
type Token = ReturnType<typeof tokenize>[number];

const BLOCKS = ["if", "for", "macro", "call", "filter"];
const KEYWORDS = [...BLOCKS, "set", "elif", "else", "break", "continue", "include", "import", "from"];
const CONTEXT = String.raw`(?:\s+with(?:out)? context)?$`;

/** Python keeps a backslash that escapes nothing, as in a regular expression. The library refuses it. */
function withPlainBackslashes(body: string): string {
  return body.replace(/\\(.)/gs, (pair, next: string) => /[\\'"ntrbfvxu]/.test(next) ? pair : `\\${pair}`);
}

function rewrite({ kind, body: written, line }: Segment): string {
  const body = withPlainBackslashes(written);
  const here = `{{ __line(${line}) }}`;
  if (kind === "value") return `${here}{{ __print(${body}) }}`;
  const [, keyword = "", rest = ""] = /^(\w*)\s*(.*)$/s.exec(body)!;
  if (keyword === "elif") return `{% elif __line(${line}) or (${rest}) %}`;
  if (keyword === "include") {
    const [, name, optional] = new RegExp(String.raw`^(.*?)(\s+ignore missing)?${CONTEXT}`, "s").exec(rest)!;
    return `${here}{{ __include(${name}, ${!!optional}) }}`;
  }
  const [, whole, alias] =
    keyword === "import" && new RegExp(String.raw`^(.*)\s+as\s+(\w+)${CONTEXT}`, "s").exec(rest) || [];
  if (alias) return `${here}{% set ${alias} = __import(${whole}) %}`;
  const [, from, names] =
    keyword === "from" && new RegExp(String.raw`^(.*)\s+import\s+(.*?)${CONTEXT}`, "s").exec(rest) || [];
  if (!names) return `${here}{% ${body} %}`;
  const imports = names.split(",").map((item) => item.trim().split(/\s+as\s+/));
  return here + imports.map(([name, as = name]) => `{% set ${as} = __import(${from}).${name} %}`).join("");
}

/** The block that a statement opens, if it opens one. */
function opens(body: string): string | undefined {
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
    } catch {
      return new TemplateError(
        `cannot read "${segment.body.slice(0, 60)}"`,
        segment.line,
        "mend it; to keep it as text, put it in a raw block",
      );
    }
  }
  return new TemplateError(messageOf(fallback));
}

export function compile(all: readonly Segment[]): Program {
  checkBlocks(all);
  try {
    return parse(all.flatMap((segment): Token[] => {
      if (segment.kind === "value" && segment.body === "") throw new SyntaxError("an empty tag");
      return segment.kind === "text" ? [{ type: "Text", value: segment.body }] : tokenize(rewrite(segment));
    }));
  } catch (error) {
    throw locateFault(all, error);
  }
}
