/** Jinja, made strict: an unknown name is an error with its file and line. Names and includes are resolved here. */
import { Environment } from "@huggingface/jinja";
import { utf8 } from "../../../system/bytes.ts";
import { LIMITS } from "../../../system/limits.ts";
import { suggest } from "../../../system/words.ts";
import { checkBytes, checkItems, withBudget } from "../budget.ts";
import { type Template, type TemplateContext, TemplateError } from "../dialect.ts";
import { failureAt, MissingHere } from "../failures.ts";
import { compile } from "./compile.ts";
import { ExpressionInterpreter } from "./expressions.ts";
import { parseNumber } from "./numbers.ts";
import { printed } from "./print.ts";
import type { Segment } from "./segments.ts";
import { joined } from "./text_builder.ts";
import { type Node, plain, spendOnValue, type Value, wrap, wrapTable } from "./values.ts";

/** From a template's text to its pieces, by a dialect's own rules. */
export type Split = (text: string) => Segment[];

/** What a template shares with those that it includes. A loop needs each of these many times. */
export interface Shared {
  readonly context: TemplateContext;
  readonly split: Split;
  readonly programs: Map<string, Node>;
  readonly names: Map<string, Value>;
  readonly includes: Map<string, Template | undefined>;
}

const MOST_NESTING = 32;

const CONSTANTS: Readonly<Record<string, unknown>> = {
  true: true,
  false: false,
  none: null,
  True: true,
  False: false,
  None: null,
  range(...bounds: unknown[]): number[] {
    const [first = 0, second, step = 1] = bounds.map(Number);
    const [start, stop] = second === undefined ? [0, first] : [first, second];
    if (step === 0) throw new Error("the step of a range cannot be 0");
    const length = Math.max(0, Math.ceil((stop - start) / step));
    checkItems(length);
    return Array.from({ length }, (_, index) => start + index * step);
  },
};

export class StrictInterpreter extends ExpressionInterpreter {
  constructor(
    protected readonly template: Template,
    protected readonly shared: Shared,
    protected readonly depth: number,
    private readonly scope: Environment,
  ) {
    super(scope);
  }

  protected compile(): Node {
    return compile(this.shared.split(this.template.text));
  }

  protected interpreterFor(included: Template, scope: Environment): StrictInterpreter {
    return new StrictInterpreter(included, this.shared, this.depth + 1, scope);
  }

  render({ isOutermost = false } = {}): Value {
    const { name } = this.template;
    const { context, programs } = this.shared;
    try {
      const program = programs.getOrInsertComputed(name, () => this.compile());
      const value = this.evaluate(program, this.scope);
      const output = String(value.value);
      // No character takes more than three bytes.
      if (output.length * 3 > LIMITS.templateBytes) checkBytes(utf8(output).length);
      return value;
    } catch (error) {
      throw failureAt({ name, line: this.line, isFile: context.load !== undefined, isOutermost }, error);
    }
  }

  override evaluate(node: Node | undefined, scope: Environment): Value {
    const excused = node === this.excused;
    let value = (node?.type === "CallExpression" ? this.#special(node, scope) : undefined) ??
      super.evaluate(node, scope);
    if (
      value.type === "UndefinedValue" && (node?.type === "Identifier" || node?.type === "MemberExpression")
    ) {
      if (node.type === "Identifier") value = this.#lookUp(String(node.value));
      if (value.type === "UndefinedValue" && !excused) throw this.#notDefined(node);
    }
    spendOnValue(value);
    return value;
  }

  #lookUp(name: string): Value {
    const { names, context } = this.shared;
    return names.getOrInsertComputed(
      name,
      () => wrap(Object.hasOwn(CONSTANTS, name) ? CONSTANTS[name] : context.lookUp(name)),
    );
  }

  #notDefined(node: Node): TemplateError {
    const name = String((node.type === "Identifier" ? node : node.property as Node).value ?? "that item");
    const hint = node.type === "Identifier"
      ? `${
        suggest(name, this.shared.context.names())
      }; or define it, under [vars] or with: dotfiler config set vars.${name} VALUE`
      : "give it a fallback: | default(...)";
    const Kind = (node.object as Node | undefined)?.value === "env" ? MissingHere : TemplateError;
    return new Kind(`"${name}" is not defined`, undefined, hint);
  }

  /** Answers the calls that `compile.ts` writes. */
  #special({ callee, args }: Node, scope: Environment): Value | undefined {
    const argument = (index: number): unknown => plain(this.evaluate((args as Node[])[index], scope));
    switch ((callee as Node).value) {
      case "__line":
        this.line = Number(argument(0));
        return wrap("");
      case "__number":
        return wrap(parseNumber(String(argument(0))));
      case "__include":
        return this.#include(argument(0), new Environment(scope), { optional: argument(1) === true });
      case "__import": {
        const inner = new Environment(scope);
        this.#include(argument(0), inner);
        return wrapTable(inner.variables);
      }
      default:
        return undefined;
    }
  }

  #load(name: string): Template | undefined {
    const { includes, context } = this.shared;
    const from = this.template.name;
    return includes.getOrInsertComputed(`${from}\0${name}`, () => context.load?.(name, from));
  }

  /** `choices` is a name, or a list of which the first that exists counts. */
  #include(choices: unknown, scope: Environment, { optional = false } = {}): Value {
    if (this.depth >= MOST_NESTING) {
      throw new TemplateError(
        `includes are nested more than ${MOST_NESTING} deep`,
        undefined,
        "a template may be including itself",
      );
    }
    const names = [choices].flat().map(printed);
    const template = names.values().map((name) => this.#load(name)).find(Boolean);
    if (template) return this.interpreterFor(template, scope).render();
    if (optional) return wrap("");
    throw new TemplateError(
      `there is no template "${joined(names, '" or "', String)}" in the repo`,
      undefined,
      "name it from this template's folder, or from the repo's top",
    );
  }
}

export function sharedFor(context: TemplateContext, split: Split): Shared {
  return { context, split, programs: new Map(), names: new Map(), includes: new Map() };
}

export function render(template: Template, context: TemplateContext, split: Split): string {
  const shared = sharedFor(context, split);
  return withBudget((isOutermost) =>
    String(new StrictInterpreter(template, shared, 0, new Environment()).render({ isOutermost }).value)
  );
}
