/** From a template's tokens to its blocks. */
import { TemplateError } from "../dialect.ts";
import { type Call, type Expression, expressionOf } from "./expressions.ts";
import type { Tag, Text, Token } from "./tokens.ts";

export interface Output {
  readonly kind: "output";
  readonly tag: Tag;
  readonly expression: Expression;
}

export interface Block {
  readonly kind: "block";
  readonly tag: Tag;
  /** What its end must say. */
  readonly name: string;
  readonly call: Call;
  readonly body: Node[];
  /** For `else if`, this holds one block. */
  otherwise?: Node[];
}

export type Node = Text | Output | Block;

const BLOCKS = ["if", "unless", "each", "with"];
/** `{{#eq a b}}` is short for `{{#if (eq a b)}}`. */
const TESTS = ["eq", "ne", "gt", "gte", "lt", "lte", "and", "or", "not"];
const MOST_NESTING = 200;

function blockOf(tag: Tag): Block {
  const call = expressionOf(tag) as Call;
  if (TESTS.includes(call.name)) {
    return { kind: "block", tag, name: call.name, call: { ...call, name: "if", args: [call] }, body: [] };
  }
  if (!BLOCKS.includes(call.name)) {
    throw new TemplateError(`there is no block "${call.name}"`, tag.line, `use ${BLOCKS.join(", ")} or raw`);
  }
  if (call.args.length === 0) {
    throw new TemplateError(`this ${call.name} has no value`, tag.line, `write {{#${call.name} NAME}}`);
  }
  return { kind: "block", tag, name: call.name, call, body: [] };
}

export function parse(tokens: readonly Token[]): Node[] {
  const top: Node[] = [];
  /** Each `else if` is a block in here too, which the end of its `if` closes. */
  const open: Block[] = [];
  const add = (node: Node): void => {
    const block = open.at(-1);
    (block ? block.otherwise ?? block.body : top).push(node);
    if (node.kind === "block" && open.push(node) > MOST_NESTING) {
      throw new TemplateError(`blocks are nested more than ${MOST_NESTING} deep`, node.tag.line);
    }
  };
  for (const token of tokens) {
    const { kind, body, line } = token;
    if (kind !== "text" && kind !== "escape" && /^[>*]/.test(body)) {
      throw new TemplateError(
        "dotfiler has no partials or decorators",
        line,
        'use {{include_template "FILE"}}',
      );
    }
    if (kind === "text") add(token);
    else if (kind === "value") add({ kind: "output", tag: token, expression: expressionOf(token) });
    else if (kind === "escape") {
      add({ kind: "output", tag: token, expression: { kind: "constant", value: body } });
    } else if (kind === "open") add(blockOf(token));
    else if (kind === "else") {
      const block = open.at(-1);
      if (!block || block.otherwise) throw new TemplateError("else has nothing to belong to", line);
      block.otherwise = [];
      if (body !== "") add(blockOf(token));
    } else if (kind === "close") {
      while (open.at(-1)?.tag.kind === "else") open.pop();
      if (open.pop()?.name !== body) throw new TemplateError(`/${body} has nothing to belong to`, line);
    }
  }
  const [unclosed] = open;
  if (!unclosed) return top;
  const { name, tag: { line } } = unclosed;
  throw new TemplateError(`this #${name} has no end`, line, `add {{/${name}}}`);
}
