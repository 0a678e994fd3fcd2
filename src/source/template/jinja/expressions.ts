/** Operators, filters, tests and methods: ours where we have one, and else the library's. */
import type { Environment } from "@huggingface/jinja";
import { checkItems } from "../budget.ts";
import { BlockInterpreter } from "./blocks.ts";
import { FILTERS, positionOf } from "./filters.ts";
import { calculate, isNumeric } from "./numbers.ts";
import { NUMBER_TESTS, operate, passes } from "./python.ts";
import { STRING_METHODS } from "./strings.ts";
import { evaluated, type Node, plain, type Value, wrap, wrapList } from "./values.ts";

/** The library's filters that read every item, and cannot be stopped while they do. */
const READ_ALL_ITEMS = ["sort", "dictsort", "unique", "selectattr", "rejectattr"];

export class ExpressionInterpreter extends BlockInterpreter {
  /** The one node that may be undefined: it is being asked whether it is. */
  protected excused?: unknown;

  override evaluate(node: Node | undefined, scope: Environment): Value {
    return (node && this.#evaluateOwn(node, scope)) ?? super.evaluate(node, scope);
  }

  #evaluateOwn(node: Node, scope: Environment): Value | undefined {
    switch (node.type) {
      case "Evaluated":
        return node.value as Value;
      case "BinaryExpression":
        return this.#binary(node, scope);
      case "UnaryExpression":
        return this.#unary(node, scope);
      case "TestExpression":
        return this.#test(node, scope);
      case "CallExpression":
        return this.#method(node, scope);
      case "MemberExpression":
        if (!node.computed) return undefined;
        return (node.property as Node).type === "SliceExpression"
          ? this.#slice(node, scope)
          : this.#item(node, scope);
      case "FilterExpression":
        return this.#filter(node.operand as Node, node.filter as Node, scope);
      case "FilterStatement":
        return this.#filter(
          evaluated(this.evaluateBlock(node.body as Node[], scope)),
          node.filter as Node,
          scope,
        );
      default:
        return undefined;
    }
  }

  #evaluateExcused(node: Node, scope: Environment): Value {
    this.excused = node;
    return this.evaluate(node, scope);
  }

  #plainArguments(callee: string, args: readonly Node[], scope: Environment): unknown[] {
    if (args.length === 0) return [];
    const [byPosition, byName] = this.evaluateArguments(args, scope);
    const all = byPosition.map(plain);
    for (const [keyword, value] of byName) all[positionOf(callee, keyword)] = plain(value);
    return all;
  }

  #binary(node: Node, scope: Environment): Value | undefined {
    const operator = String((node.operator as Node).value);
    if (operator === "and" || operator === "or") return undefined;
    const left = this.evaluate(node.left as Node, scope);
    const right = this.evaluate(node.right as Node, scope);
    // Lists are often built by adding to them, which need not read their items.
    const addsLists = operator === "+" && Array.isArray(left.value) && Array.isArray(right.value);
    const own = addsLists ? undefined : operate(operator, plain(left), plain(right));
    if (own !== undefined) return wrap(own);
    return super.evaluate({ ...node, left: evaluated(left), right: evaluated(right) }, scope);
  }

  #unary(node: Node, scope: Environment): Value | undefined {
    const operator = (node.operator as Node).value;
    if (operator === "not") return undefined;
    const argument = this.evaluate(node.argument as Node, scope);
    const number = plain(argument);
    if (isNumeric(number)) return wrap(calculate("*", number, operator === "-" ? -1 : 1));
    return super.evaluate({ ...node, argument: evaluated(argument) }, scope);
  }

  #test(node: Node, scope: Environment): Value | undefined {
    const name = String((node.test as Node).value);
    if (name === "defined" || name === "undefined") this.excused = node.operand;
    if (!Object.hasOwn(NUMBER_TESTS, name)) return undefined;
    return wrap(NUMBER_TESTS[name]!(plain(this.evaluate(node.operand as Node, scope))) !== node.negate);
  }

  #method(node: Node, scope: Environment): Value | undefined {
    const callee = node.callee as Node;
    const name = callee.type === "MemberExpression" && !callee.computed
      ? String((callee.property as Node).value)
      : "";
    if (!Object.hasOwn(STRING_METHODS, name)) return undefined;
    const object = this.evaluate(callee.object as Node, scope);
    if (typeof object.value !== "string") {
      return super.evaluate({ ...node, callee: { ...callee, object: evaluated(object) } }, scope);
    }
    return wrap(
      STRING_METHODS[name]!(object.value, ...this.#plainArguments(name, node.args as Node[], scope)),
    );
  }

  /** Python refuses a float as an index. A whole one is taken here, since `round` gives such. */
  #index(node: Node, scope: Environment): Value {
    const index = this.evaluate(node, scope);
    return Number.isInteger(index.value) ? wrap(index.value) : index;
  }

  #item(node: Node, scope: Environment): Value {
    const object = evaluated(this.evaluate(node.object as Node, scope));
    const property = evaluated(this.#index(node.property as Node, scope));
    return super.evaluate({ ...node, object, property }, scope);
  }

  /** The library makes a list of a text's characters first, which only a step or a wide character calls for. */
  #slice(node: Node, scope: Environment): Value {
    const object = this.evaluate(node.object as Node, scope);
    const slice = node.property as Node;
    const bounds = [slice.start, slice.stop, slice.step].map((bound) => {
      const index = bound ? this.#index(bound as Node, scope).value : undefined;
      if (index === undefined || Number.isInteger(index)) return index as number | undefined;
      throw new Error("the bounds of a slice must be whole numbers");
    });
    if (typeof object.value === "string") {
      if (bounds[2] === undefined && !/[\ud800-\udfff]/.test(object.value)) {
        return wrap(object.value.slice(bounds[0], bounds[1]));
      }
      checkItems(object.value.length);
    }
    const [start, stop, step] = bounds.map((bound) => evaluated(wrap(bound)));
    const property = { ...slice, start, stop, step };
    return super.evaluate({ ...node, object: evaluated(object), property }, scope);
  }

  #filter(operand: Node, filter: Node, scope: Environment): Value {
    const of = (node: Node): Value => this.evaluate(node, scope);
    const name = String((filter.callee as Node | undefined ?? filter).value);
    const args = filter.args as Node[] | undefined ?? [];
    if (name === "default" || name === "d") {
      const value = this.#evaluateExcused(operand, scope);
      const [fallback = wrap(""), ifFalse] = args.map((arg) =>
        of(arg.type === "KeywordArgumentExpression" ? arg.value as Node : arg)
      );
      return value.type === "UndefinedValue" || (ifFalse?.value && !value.__bool__().value)
        ? fallback
        : value;
    }
    if (name === "select" || name === "reject") {
      const items = operand.type === "ArrayLiteral"
        ? (operand.value as Node[]).map((item) => this.#evaluateExcused(item, scope))
        : of(operand).value as Value[];
      const [test, other] = this.#plainArguments(name, args, scope);
      return wrapList(items.filter((item) => passes(plain(item), test, other) === (name === "select")));
    }
    const value = of(operand);
    if (name === "map" && args[0]?.type === "StringLiteral") {
      const callee = { type: "Identifier", value: args[0].value };
      const inner = args.length > 1 ? { type: "CallExpression", callee, args: args.slice(1) } : callee;
      const apply = (item: Value): Value =>
        of({ type: "FilterExpression", operand: evaluated(item), filter: inner });
      return wrapList((value.value as Value[]).map(apply));
    }
    if (Object.hasOwn(FILTERS, name)) {
      return wrap(FILTERS[name]!(plain(value), ...this.#plainArguments(name, args, scope)));
    }
    // For its check of the size.
    if (READ_ALL_ITEMS.includes(name)) plain(value);
    return super.evaluate({ type: "FilterExpression", operand: evaluated(value), filter }, scope);
  }
}
