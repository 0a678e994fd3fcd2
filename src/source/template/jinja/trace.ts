/** A render that notes where each piece of the output is from. */
import { Environment } from "@huggingface/jinja";
import { spend, withBudget } from "../budget.ts";
import type { Piece, Template, TemplateContext } from "../dialect.ts";
import { compile } from "./compile.ts";
import { textsEndingMidLine, textsStartingMidLine } from "./line_edges.ts";
import { printed } from "./print.ts";
import { type Shared, sharedFor, type Split, StrictInterpreter } from "./render.ts";
import type { Segment } from "./segments.ts";
import { evaluated, type Node, plain, type Value } from "./values.ts";

interface Outline {
  readonly segments: readonly Segment[];
  readonly startingMidLine: ReadonlySet<Segment>;
  readonly endingMidLine: ReadonlySet<Segment>;
}

/** What a template shares with those that it includes. */
interface Notes {
  readonly outlines: Map<string, Outline>;
  /** For the text of an include, a macro or a `set` block. A filter makes a new value, which has none. */
  readonly piecesOf: WeakMap<Value, Piece[]>;
}

/** The statements, besides loops, that give no value to print. */
const CONTROL = ["If", "Set", "Macro"];

/** `a`, `a.b` or `a["b"]` as keys, unless the template itself has set `a`. */
function keysOf(node: Node, scope: Environment): string[] | undefined {
  if (node.type === "Identifier") {
    const name = String(node.value);
    return scope.lookupVariable(name).type === "UndefinedValue" ? [name] : undefined;
  }
  if (node.type !== "MemberExpression") return undefined;
  const property = node.property as Node;
  if (property.type !== (node.computed ? "StringLiteral" : "Identifier")) return undefined;
  return keysOf(node.object as Node, scope)?.concat(String(property.value));
}

class TracingInterpreter extends StrictInterpreter {
  /** Of the innermost text that is being made. Depths count from the start of that text. */
  #current = { pieces: [] as Piece[], depth: 0, loops: 0 };

  constructor(
    template: Template,
    shared: Shared,
    depth: number,
    scope: Environment,
    private readonly notes: Notes,
  ) {
    super(template, shared, depth, scope);
  }

  protected override compile(): Node {
    const segments = this.shared.split(this.template.text);
    const program = compile(segments, { numbered: true });
    this.notes.outlines.set(this.template.name, {
      segments,
      startingMidLine: textsStartingMidLine(segments),
      endingMidLine: textsEndingMidLine(segments),
    });
    return program;
  }

  protected override interpreterFor(included: Template, scope: Environment): StrictInterpreter {
    return new TracingInterpreter(included, this.shared, this.depth + 1, scope, this.notes);
  }

  override evaluateBlock(statements: readonly Node[], scope: Environment): Value {
    const outer = this.#current;
    this.#current = { pieces: [], depth: 0, loops: 0 };
    try {
      const value = super.evaluateBlock(statements, scope);
      this.notes.piecesOf.set(value, this.#current.pieces);
      return value;
    } finally {
      this.#current = outer;
    }
  }

  override renderBlock(statements: readonly Node[], scope: Environment): string {
    const outline = this.notes.outlines.get(this.template.name)!;
    let segment: Segment | undefined;
    this.#current.depth++;
    try {
      for (const statement of statements) {
        if (statement.type === "Comment") {
          segment = outline.segments[Number(statement.value)]!;
          this.line = segment.line;
        } else if (statement.type === "For") this.#loop(statement, scope);
        else if (CONTROL.includes(statement.type)) super.renderBlock([statement], scope);
        else {
          const value = this.evaluate(statement, scope);
          super.renderBlock([evaluated(value)], scope);
          if (segment!.kind === "text") this.#noteText(segment!, outline);
          else this.#noteValue(segment!, value, keysOf(statement, scope));
        }
      }
    } finally {
      // `break` and `continue` are thrown.
      this.#current.depth--;
    }
    return "";
  }

  #loop(statement: Node, scope: Environment): void {
    this.#current.loops++;
    try {
      super.renderBlock([statement], scope);
    } finally {
      this.#current.loops--;
    }
  }

  #noteText(segment: Segment, outline: Outline): void {
    const { pieces, depth, loops } = this.#current;
    const { body, start, isRaw = false } = segment;
    pieces.push({
      kind: "literal",
      text: body,
      template: this.template,
      start,
      depth: isRaw ? depth + 1 : depth,
      loops,
      isRaw,
      mayStartMidLine: outline.startingMidLine.has(segment),
      mayEndMidLine: outline.endingMidLine.has(segment),
    });
  }

  #noteValue({ start }: Segment, value: Value, keys: string[] | undefined): void {
    const { pieces, depth, loops } = this.#current;
    const inner = this.notes.piecesOf.get(value);
    if (!inner) {
      pieces.push({
        kind: "printed",
        text: printed(plain(value)),
        template: this.template,
        start,
        depth,
        loops,
        keys,
      });
      return;
    }
    for (const piece of inner) {
      spend(1);
      pieces.push({ ...piece, depth: depth + piece.depth, loops: loops + piece.loops });
    }
  }
}

export function trace(template: Template, context: TemplateContext, split: Split): Piece[] {
  const notes: Notes = { outlines: new Map(), piecesOf: new WeakMap() };
  const interpreter = new TracingInterpreter(
    template,
    sharedFor(context, split),
    0,
    new Environment(),
    notes,
  );
  return withBudget((isOutermost) => notes.piecesOf.get(interpreter.render({ isOutermost }))!);
}
