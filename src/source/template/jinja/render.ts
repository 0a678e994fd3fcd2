/** Jinja, on the library's interpreter, made strict: an unknown name is an error with its file and line. */
import { Environment, Interpreter } from "@huggingface/jinja";
import { DependsOnMachine, Failure, messageOf } from "../../../system/errors.ts";
import { suggest } from "../../../system/words.ts";
import { type Template, type TemplateContext, TemplateError } from "../dialect.ts";
import { compile } from "./compile.ts";
import { FILTERS, format, printed } from "./filters.ts";
import { operate, passes, STRING_METHODS } from "./python.ts";
import type { Segment } from "./segments.ts";

type Value = ReturnType<Interpreter["evaluate"]>;

/** The parts of the library's syntax tree that we look at. */
interface Node {
  readonly type: string;
  readonly value?: unknown;
  readonly [part: string]: unknown;
}

/** From a template's text to its pieces, by a dialect's own rules. */
type Split = (text: string) => Segment[];

/** `env.NAME`, for a variable that is not set here. */
class UnsetVariable extends TemplateError {}

const MOST_NESTING = 32;

const CONSTANTS: Readonly<Record<string, unknown>> = {
  true: true,
  false: false,
  none: null,
  True: true,
  False: false,
  None: null,
  range(first: number, second?: number, step = 1): number[] {
    const [start, stop] = second === undefined ? [0, first] : [first, second];
    const length = Math.max(0, Math.ceil((stop - start) / step));
    if (!(length <= 100_000)) throw new TemplateError("this range is longer than 100,000");
    return Array.from({ length }, (_, index) => start + index * step);
  },
};

function wrap(data: unknown): Value {
  return new Environment().set("value", data);
}

function plain({ type, value }: Value): unknown {
  if (value instanceof Map) return Object.fromEntries([...value].map(([key, item]) => [key, plain(item)]));
  return Array.isArray(value) ? value.map(plain) : type === "NullValue" ? null : value;
}

/** A node for a value that is worked out already, so that the library does not do that again. */
function evaluated(value: Value): Node {
  return { type: "Evaluated", value };
}

function shown(value: Value): string {
  return value.type === "FloatValue" ? String(value) : printed(plain(value));
}

class StrictInterpreter extends Interpreter {
  #line = 1;
  /** The one node that may be undefined: it is being asked whether it is. */
  #excused?: unknown;

  constructor(
    private readonly template: Template,
    private readonly context: TemplateContext,
    private readonly split: Split,
    private readonly depth: number,
    scope: Environment,
  ) {
    super(scope);
  }

  render(): string {
    const { name, text } = this.template;
    try {
      return String(
        this.run(compile(this.split(text))).value,
      );
    } catch (error) {
      if (error instanceof Failure) throw error;
      const { line = this.#line, hint = "mend the template" } = error instanceof TemplateError ? error : {};
      const Kind = error instanceof UnsetVariable ? DependsOnMachine : Failure;
      throw new Kind(`${name}${this.context.load ? `:${line}` : ""}: ${messageOf(error)}`, hint, {
        cause: error,
      });
    }
  }

  override evaluate(statement: Parameters<Interpreter["evaluate"]>[0], scope: Environment): Value {
    const node = statement as Node | undefined;
    if (node?.type === "Evaluated") return node.value as Value;
    const excused = node === this.#excused;
    const own = node && this.#evaluateOwn(node, scope);
    let value = own ?? super.evaluate(statement, scope);
    if (
      value.type !== "UndefinedValue" || (node?.type !== "Identifier" && node?.type !== "MemberExpression")
    ) return value;
    const name = String((node.type === "Identifier" ? node : node.property as Node).value ?? "that item");
    if (node.type === "Identifier") {
      value = wrap(Object.hasOwn(CONSTANTS, name) ? CONSTANTS[name] : this.context.lookUp(name));
    }
    if (value.type !== "UndefinedValue" || excused) return value;
    const hint = node.type === "Identifier"
      ? `${
        suggest(name, this.context.names())
      }; or define it, under [vars] or with: dotfiler config set vars.${name} VALUE`
      : "give it a fallback: | default(...)";
    const Kind = (node.object as Node | undefined)?.value === "env" ? UnsetVariable : TemplateError;
    throw new Kind(`"${name}" is not defined`, undefined, hint);
  }

  #evaluateOwn(node: Node, scope: Environment): Value | undefined {
    const of = (inner: unknown): Value => this.evaluate(inner as Node, scope);
    if (node.type === "TestExpression" && /^(un)?defined$/.test(String((node.test as Node).value))) {
      this.#excused = node.operand;
    }
    if (
      node.type === "BinaryExpression" && (node.operator as Node).value === "%" &&
      (node.left as Node).type === "StringLiteral"
    ) {
      return wrap(format((node.left as Node).value, ...[plain(of(node.right))].flat()));
    }
    if (node.type === "BinaryExpression") return this.#binary(node, scope);
    const call =
      (node.type === "FilterExpression" ? node.filter : node.type === "CallExpression" ? node : undefined) as
        | Node
        | undefined;
    if (call === undefined) return undefined;
    const name = String((call.callee as Node | undefined ?? call).value);
    const args = call.args as Node[] | undefined ?? [];
    if (call === node) {
      return name.startsWith("__") ? this.#special(name, args.map(of), scope) : this.#method(node, scope);
    }

    if (name === "default" || name === "d") {
      const value = of(this.#excused = node.operand);
      const [fallback = wrap(""), ifFalse] = args.map((arg) =>
        of(arg.type === "KeywordArgumentExpression" ? arg.value : arg)
      );
      return value.type === "UndefinedValue" || (ifFalse?.value && !value.__bool__().value)
        ? fallback
        : value;
    }
    if (name === "select" || name === "reject") {
      const operand = node.operand as Node;
      const items = operand.type === "ArrayLiteral"
        ? (operand.value as Node[]).map((item) => of(this.#excused = item))
        : of(operand).value as Value[];
      const [test, other] = args.map((arg) => plain(of(arg)));
      return wrap(items.map(plain).filter((item) => passes(item, test, other) === (name === "select")));
    }
    if (name === "map" && args[0]?.type === "StringLiteral") {
      const callee = { type: "Identifier", value: args[0].value };
      const filter = args.length > 1 ? { type: "CallExpression", callee, args: args.slice(1) } : callee;
      const items = of(node.operand).value as Value[];
      return wrap(
        items.map((item) => plain(of({ type: "FilterExpression", operand: evaluated(item), filter }))),
      );
    }
    const base = name === "int" &&
      (args.find(({ key }) => (key as Node | undefined)?.value === "base")?.value ?? args[1]);
    if (base) return wrap(parseInt(shown(of(node.operand)), Number(of(base).value)) || 0);
    return Object.hasOwn(FILTERS, name)
      ? wrap(FILTERS[name]!(plain(of(node.operand)), ...args.map((arg) => plain(of(arg)))))
      : undefined;
  }

  #binary(node: Node, scope: Environment): Value | undefined {
    const operator = String((node.operator as Node).value);
    if (operator === "and" || operator === "or") return undefined;
    const [left, right] = [this.evaluate(node.left as Node, scope), this.evaluate(node.right as Node, scope)];
    const own = operator === "~" ? shown(left) + shown(right) : operate(operator, plain(left), plain(right));
    if (own !== undefined) return wrap(own);
    return super.evaluate({ ...node, left: evaluated(left), right: evaluated(right) } as Node, scope);
  }

  #method(node: Node, scope: Environment): Value | undefined {
    const callee = node.callee as Node;
    const name = callee.type === "MemberExpression" && !callee.computed
      ? String((callee.property as Node).value)
      : "";
    if (!Object.hasOwn(STRING_METHODS, name)) return undefined;
    const object = this.evaluate(callee.object as Node, scope);
    if (object.type !== "StringValue") {
      return super.evaluate({ ...node, callee: { ...callee, object: evaluated(object) } } as Node, scope);
    }
    const args = (node.args as Node[]).map((arg) => plain(this.evaluate(arg, scope)));
    return wrap(STRING_METHODS[name]!(String(object.value), ...args));
  }

  #special(name: string, [first, second]: readonly Value[], scope: Environment): Value | undefined {
    if (name === "__line") {
      this.#line = Number(first!.value);
      return wrap("");
    }
    if (name === "__print") return wrap(shown(first!));
    if (this.depth >= MOST_NESTING) {
      throw new TemplateError(
        `includes are nested more than ${MOST_NESTING} deep`,
        undefined,
        "a template may be including itself",
      );
    }
    const names = [plain(first!)].flat().map(String);
    const template = names.values().map((name) => this.context.load?.(name, this.template.name)).find(
      Boolean,
    );
    if (template === undefined) {
      if (second?.value) return wrap("");
      throw new TemplateError(
        `there is no template "${names.join('" or "')}" in the repo`,
        undefined,
        "name it from this template's folder, or from the repo's top",
      );
    }
    const inner = new Environment(scope);
    const text = new StrictInterpreter(template, this.context, this.split, this.depth + 1, inner).render();
    if (name === "__include") return wrap(text);
    const exported = wrap({});
    for (const [key, value] of inner.variables) (exported.value as Map<string, Value>).set(key, value);
    return exported;
  }
}

export function render(template: Template, context: TemplateContext, split: Split): string {
  return new StrictInterpreter(template, context, split, 0, new Environment()).render();
}
