/** Walks a template and those that it calls, and hands each stretch of output to a writer. */
import { checkItems, spend, withBudget } from "../budget.ts";
import { type Template, type TemplateContext, TemplateError } from "../dialect.ts";
import { failureAt, MissingHere } from "../failures.ts";
import { replaceMatches, TextBuilder } from "../jinja/text_builder.ts";
import type { Directives } from "./directives.ts";
import { type Evaluation, Scope } from "./evaluate.ts";
import { textOf } from "./format.ts";
import { Aborted, type Caller } from "./functions/function.ts";
import { functionNamed } from "./functions/mod.ts";
import { parse } from "./parser.ts";
import {
  type Action,
  type Block,
  type Jump,
  lineAt,
  type Node,
  type Parsed,
  type TemplateCall,
  type Text,
} from "./syntax.ts";
import { describe, fromPlain, isInteger, isList, isNil, isTrue, Table, type Value } from "./values.ts";

const MOST_NESTING = 200;

/** Where in the templates the work is. */
export interface Frame {
  readonly file: Parsed;
  /** How many blocks and calls are around it, and how many of those are loops. */
  readonly depth: number;
  readonly loops: number;
}

/** `keys` are there for a tag that only prints a value of the context. */
export type Write = (text: string, node: Text | Action, frame: Frame, keys?: readonly string[]) => void;

interface State extends Frame {
  /** The file that was rendered or included. Its directives and defines also hold in the templates that it calls. */
  readonly main: Parsed;
  readonly scope: Scope;
  readonly dot: Value;
  readonly write: Write;
}

function withLineEnding(write: Write, { lineEnding }: Directives): Write {
  if (!lineEnding) return write;
  return (text, ...rest) => write(replaceMatches(text, /\r?\n/g, () => lineEnding), ...rest);
}

function* turnsOf(value: Value): Generator<readonly [key: Value, item: Value]> {
  if (isList(value)) yield* value.entries();
  else if (value instanceof Table) yield* value.entries();
  else if (isInteger(value)) {
    checkItems(Number(value));
    for (let index = 0; index < Number(value); index++) yield [index, index];
  } else if (!isNil(value)) throw new TemplateError(`range cannot go over ${describe(value)}`);
}

function keysPrintedBy({ pipeline: { commands } }: Action, { scope, dot }: State): string[] | undefined {
  const operand = commands[0]![0]!;
  if (commands.length > 1 || operand.fields.length === 0) return undefined;
  const base = operand.kind === "variable"
    ? scope.variable(operand.name).value
    : operand.kind === "dot" && dot;
  return base instanceof Table && base.path ? [...base.path, ...operand.fields] : undefined;
}

class Interpreter {
  readonly #loaded = new Map<string, Template | undefined>();
  readonly #parsed = new Map<string, Parsed>();
  /** The last place reached in any file, and in the outermost one. */
  #place: { template: Template; offset: number };
  #outermostOffset = 0;
  #nesting = 0;

  constructor(private readonly template: Template, private readonly context: TemplateContext) {
    this.#place = { template, offset: 0 };
  }

  /** False if the template has asked to give nothing. */
  run(write: Write, isOutermost: boolean): boolean {
    const { template, context } = this;
    const root = new Table({ get: (name) => context.lookUp(name), keys: context.names }, []);
    try {
      this.#include(this.#parse(template), root, write, { depth: -1, loops: 0 });
      return true;
    } catch (error) {
      if (error instanceof Aborted) return false;
      const placeIn = ({ name, text }: Template, offset: number): Parameters<typeof failureAt>[0] => ({
        name,
        line: lineAt(text, offset),
        isFile: context.load !== undefined,
        isOutermost: isOutermost && name === template.name,
      });
      const inner = failureAt(placeIn(this.#place.template, this.#place.offset), error);
      throw failureAt(placeIn(template, this.#outermostOffset), inner);
    }
  }

  #reach(template: Template, offset: number): void {
    this.#place = { template, offset };
    if (template === this.template) this.#outermostOffset = offset;
  }

  #parse(template: Template): Parsed {
    return this.#parsed.getOrInsertComputed(template.name, () => {
      const before = this.#place;
      this.#place = { template, offset: 0 };
      const parsed = parse(template);
      this.#place = before;
      return parsed;
    });
  }

  #load(name: string, { template: { name: from } }: Parsed): Template {
    const found = this.#loaded.getOrInsertComputed(`${from}\0${name}`, () => this.context.load?.(name, from));
    if (found) return found;
    const isAbsolute = name.startsWith("/");
    throw new (isAbsolute ? MissingHere : TemplateError)(
      `there is no template or file "${name}"`,
      undefined,
      "check the name; only include can read a file from outside the repo",
    );
  }

  #include(file: Parsed, dot: Value, write: Write, { depth, loops }: Omit<Frame, "file">): void {
    const state = { file, main: file, dot, depth, loops, write: withLineEnding(write, file.directives) };
    this.#enter(file.body, state);
  }

  #enter(body: readonly Node[], state: Omit<State, "scope">): void {
    if (++this.#nesting > MOST_NESTING) {
      throw new TemplateError(
        `templates are nested more than ${MOST_NESTING} deep`,
        undefined,
        "a template may be calling itself",
      );
    }
    const scope = new Scope(this.#evaluationIn(state), state.dot);
    this.#walk(body, { ...state, scope, depth: state.depth + 1 });
    this.#nesting--;
  }

  #evaluationIn({ file, main }: Pick<State, "file" | "main">): Evaluation {
    const caller: Caller = {
      context: this.context,
      directives: main.directives,
      textOfFile: (name) => this.#load(name, file).text,
      includeTemplate: (name, data) => {
        const output = new TextBuilder();
        const included = this.#parse(this.#load(name, file));
        this.#include(included, fromPlain(data), (text) => output.add(text), { depth: 0, loops: 0 });
        return output.text();
      },
    };
    return {
      missingKey: main.directives.missingKey,
      reach: (offset) => this.#reach(file.template, offset),
      functionNamed: (name) => functionNamed(name, caller),
    };
  }

  #walk(nodes: readonly Node[], state: State): Jump["kind"] | undefined {
    for (const node of nodes) {
      spend(1);
      this.#reach(state.file.template, node.start);
      const jump = this.#step(node, state);
      if (jump) return jump;
    }
    return undefined;
  }

  #step(node: Node, state: State): Jump["kind"] | void {
    switch (node.kind) {
      case "text":
        return state.write(node.text, node, state);
      case "action":
        return this.#action(node, state);
      case "template":
        return this.#callTemplate(node, state);
      case "if":
      case "with":
        return state.scope.within(() => this.#choose(node, { ...state, depth: state.depth + 1 }));
      case "range":
        return state.scope.within(() => this.#range(node, { ...state, depth: state.depth + 1 }));
      default:
        return node.kind;
    }
  }

  #action(node: Action, state: State): void {
    if (this.#includesInPlace(node, state)) return;
    const value = state.scope.pipeline(node.pipeline, state.dot);
    if (node.pipeline.variables.length > 0) return;
    state.write(isNil(value) ? "<no value>" : textOf(value), node, state, keysPrintedBy(node, state));
  }

  /** A tag that only includes a template writes that one's pieces, so that an edit can be followed into it. */
  #includesInPlace({ pipeline: { variables, commands } }: Action, state: State): boolean {
    const [callee, ...operands] = commands[0]!;
    const isInclude = callee!.kind === "function" && callee!.name === "includeTemplate" &&
      callee!.fields.length === 0 && !this.context.functions?.includeTemplate;
    const [name, data] = operands;
    const isPlain = name?.kind === "constant" && typeof name.value === "string" && operands.length <= 2;
    if (!isInclude || !isPlain || commands.length > 1 || variables.length > 0) return false;
    const dot = data && state.scope.pipeline({ variables, assigns: false, commands: [[data]] }, state.dot);
    this.#include(
      this.#parse(this.#load(String(name.value), state.file)),
      fromPlain(dot),
      state.write,
      state,
    );
    return true;
  }

  #callTemplate({ name, pipeline }: TemplateCall, state: State): void {
    const dot = pipeline && state.scope.pipeline(pipeline, state.dot);
    const definer = [state.main, state.file, ...this.#parsed.values()].find(({ defined }) =>
      defined.has(name)
    );
    const file = definer ?? this.#parse(this.#load(name, state.file));
    this.#enter(definer?.defined.get(name) ?? file.body, { ...state, file, dot });
  }

  #choose({ kind, branches, otherwise = [] }: Block, state: State): Jump["kind"] | undefined {
    for (const { pipeline, body } of branches) {
      const value = state.scope.pipeline(pipeline, state.dot);
      if (isTrue(value)) return this.#walk(body, kind === "with" ? { ...state, dot: value } : state);
    }
    return this.#walk(otherwise, state);
  }

  #range({ branches, otherwise = [] }: Block, state: State): Jump["kind"] | undefined {
    const { pipeline, body } = branches[0]!;
    const { scope } = state;
    const value = scope.pipeline(pipeline, state.dot);
    const [forItem, forKey] = pipeline.variables.map((name) => scope.variable(name)).reverse();
    if (forKey && isInteger(value)) throw new TemplateError("a range over a number sets only one variable");
    let hasTurned = false;
    for (const [key, item] of turnsOf(value)) {
      hasTurned = true;
      if (forKey) forKey.value = key;
      if (forItem) forItem.value = item;
      const turn = { ...state, dot: item, loops: state.loops + 1 };
      if (scope.within(() => this.#walk(body, turn)) === "break") break;
    }
    // In Go, a break in the else of a range ends that range, and not the one around it.
    return !hasTurned && this.#walk(otherwise, state) === "continue" ? "continue" : undefined;
  }
}

/** False if the template has asked to give nothing. Throws a `Failure` that names the file and the line. */
export function interpret(template: Template, context: TemplateContext, write: Write): boolean {
  return withBudget((isOutermost) => new Interpreter(template, context).run(write, isOutermost));
}
