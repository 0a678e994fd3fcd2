/** Renders a template in pieces, each of which says where it is from. */
import { isRecord } from "../../../system/toml.ts";
import { suggest } from "../../../system/words.ts";
import { checkBytes, spend, spendOnText, withBudget } from "../budget.ts";
import { type Piece, type Template, type TemplateContext, TemplateError } from "../dialect.ts";
import { failureAt } from "../failures.ts";
import type { Call, Expression } from "./expressions.ts";
import { HELPERS, INCLUDE, unknownHelper } from "./helpers.ts";
import { type LineEdges, lineEdgesOf } from "./line_edges.ts";
import { type Block, type Node, type Output, parse } from "./parse.ts";
import { below, find, type Found, type Scope } from "./scope.ts";
import { tokensOf } from "./tokens.ts";
import { isTrue, textOf } from "./values.ts";

const MOST_INCLUDES = 32;

/** Where in the blocks a node is reached. */
interface Position {
  readonly scopes: readonly Scope[];
  readonly depth: number;
  readonly loops: number;
}

const textIn = (pieces: readonly Piece[]): string => pieces.map(({ text }) => text).join("");

class Rendering {
  readonly #pieces: Piece[] = [];
  #edges!: LineEdges;
  #line = 1;
  #bytes = 0;

  constructor(
    private readonly template: Template,
    private readonly context: TemplateContext,
    private readonly includes: number,
  ) {}

  pieces(depth: number, loops: number): Piece[] {
    const { name, text } = this.template;
    try {
      const tokens = tokensOf(text);
      const nodes = parse(tokens);
      this.#edges = lineEdgesOf(tokens);
      this.#nodes(nodes, { scopes: [], depth, loops });
      return this.#pieces;
    } catch (error) {
      const isFile = this.context.load !== undefined;
      throw failureAt({ name, line: this.#line, isFile, isOutermost: false }, error);
    }
  }

  #add(piece: Piece): void {
    this.#bytes += /^\p{ASCII}*$/u.test(piece.text)
      ? piece.text.length
      : new TextEncoder().encode(piece.text).length;
    checkBytes(this.#bytes);
    this.#pieces.push(piece);
  }

  #nodes(nodes: readonly Node[], position: Position): void {
    const { depth, loops } = position;
    for (const node of nodes) {
      spend(1);
      this.#line = node.kind === "text" ? node.line : node.tag.line;
      if (node.kind === "block") this.#block(node, position);
      else if (node.kind === "output") this.#output(node, position);
      else {
        this.#add({
          kind: "literal",
          text: node.body,
          template: this.template,
          start: node.start,
          depth: node.isRaw ? depth + 1 : depth,
          loops,
          isRaw: node.isRaw,
          mayStartMidLine: this.#edges.startingMidLine.has(node.start),
          mayEndMidLine: this.#edges.endingMidLine.has(node.start),
        });
      }
    }
  }

  #output({ expression, tag: { start } }: Output, position: Position): void {
    if (expression.kind === "call" && expression.name === INCLUDE) {
      for (const piece of this.#include(expression, position)) this.#add(piece);
      return;
    }
    const { value, keys } = this.#defined(expression, position);
    const { depth, loops } = position;
    this.#add({ kind: "printed", text: textOf(value), template: this.template, start, depth, loops, keys });
  }

  #block({ call: { name, args, options, aliases }, body, otherwise }: Block, outer: Position): void {
    const position = { ...outer, depth: outer.depth + 1 };
    const isTest = name === "if" || name === "unless";
    const subject = isTest || otherwise ? this.#evaluate(args[0]!, outer) : this.#defined(args[0]!, outer);
    const { value } = subject;
    if (isTest) {
      const zero = options.get("includeZero");
      const holds = isTrue(value) || (value === 0 && !!zero && isTrue(this.#evaluate(zero, outer).value));
      return this.#nodes(holds === (name === "if") ? body : otherwise ?? [], position);
    }
    const enter = (current: Found, loop?: Scope["loop"]): void => {
      const named = [current, { value: loop?.key }].slice(0, aliases.length);
      const scope = {
        current,
        loop,
        aliases: new Map(named.map((found, index) => [aliases[index]!, found])),
      };
      this.#nodes(body, {
        ...position,
        scopes: [...outer.scopes, scope],
        loops: outer.loops + (loop ? 1 : 0),
      });
    };
    if (name === "with") return isTrue(value) ? enter(subject) : this.#nodes(otherwise ?? [], position);

    // dotter keeps a table's keys sorted.
    const keys = Array.isArray(value) ? [...value.keys()] : isRecord(value) ? Object.keys(value).sort() : [];
    if (keys.length === 0) this.#nodes(otherwise ?? [], position);
    for (const [index, key] of keys.entries()) {
      enter(below(subject, [String(key)]), {
        key,
        index,
        first: index === 0,
        last: index === keys.length - 1,
      });
    }
  }

  #evaluate(expression: Expression, position: Position): Found {
    spend(1);
    if (expression.kind === "constant") return { value: expression.value };
    if (expression.kind === "reference") return find(expression, position.scopes, this.context);
    const { name, args } = expression;
    if (name === INCLUDE) return { value: textIn(this.#include(expression, position)) };
    const helper = HELPERS.get(name);
    if (!helper) throw unknownHelper(name);
    if (args.length < helper.needs) {
      throw new TemplateError(`${name} needs ${helper.needs} values, and has ${args.length}`);
    }
    const values = args.map((arg) =>
      (helper.takesUndefined ? this.#evaluate(arg, position) : this.#defined(arg, position)).value
    );
    const value = helper.call(values, this.context.machine);
    if (typeof value === "string") spendOnText(value.length);
    return { value };
  }

  #defined(expression: Expression, position: Position): Found {
    const found = this.#evaluate(expression, position);
    if (found.value !== undefined || expression.kind === "constant") return found;
    if (expression.kind === "call") {
      throw new TemplateError(`${expression.name} finds nothing`, undefined, "test it first, with #if");
    }
    const path = (found.keys ?? expression.keys).join(".");
    const hint = position.scopes.length > 0 && expression.from === "this" && expression.up === 0
      ? `inside #each and #with, a var is written @root.${expression.written}`
      : `${
        suggest(path, this.context.names())
      }; or define it, under [vars] or with: dotfiler config set vars.${path} VALUE`;
    throw new TemplateError(`"${expression.written}" is not defined`, undefined, hint);
  }

  #include({ args: [path] }: Call, position: Position): Piece[] {
    if (this.includes >= MOST_INCLUDES) {
      throw new TemplateError(
        `includes are nested more than ${MOST_INCLUDES} deep`,
        undefined,
        "a template may be including itself",
      );
    }
    const { load, machine } = this.context;
    const name = path ? textOf(this.#defined(path, position).value) : "";
    // dotter's paths start at the repo's top, whichever folder the template is in.
    const included = load?.(name, machine ? `${machine.folder}/template` : this.template.name);
    if (!included) {
      throw new TemplateError(
        `there is no template "${name}" in the repo`,
        undefined,
        "name it from the repo's top",
      );
    }
    return new Rendering(included, this.context, this.includes + 1).pieces(
      position.depth + 1,
      position.loops,
    );
  }
}

export function trace(template: Template, context: TemplateContext): Piece[] {
  return withBudget(() => new Rendering(template, context, 0).pieces(1, 0));
}

export function render(template: Template, context: TemplateContext): string {
  return textIn(trace(template, context));
}
