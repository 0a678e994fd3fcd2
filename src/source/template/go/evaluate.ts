/** Works out pipelines. One `Scope` holds the variables of one call of a template. */
import { suggest } from "../../../system/words.ts";
import { spend } from "../budget.ts";
import { TemplateError } from "../dialect.ts";
import { MissingHere } from "../failures.ts";
import type { Directives } from "./directives.ts";
import type { Command, Operand, Pipeline } from "./syntax.ts";
import { describe, isNil, isTrue, Struct, Table, type Value } from "./values.ts";

export interface Evaluation {
  readonly missingKey: Directives["missingKey"];
  /** Notes the offset that an error would be about. */
  reach(offset: number): void;
  /** Throws for a function that does not exist. */
  functionNamed(name: string): (args: readonly Value[]) => Value;
}

function missingKey(table: Table, key: string): TemplateError {
  const isRoot = table.path?.length === 0;
  const hint = isRoot
    ? `define it, under [vars] or with: dotfiler config set vars.${key} VALUE`
    : `test for it with hasKey, or read it with index`;
  const Kind = table.path?.join(".") === "env" ? MissingHere : TemplateError;
  return new Kind(`"${key}" is not defined`, undefined, `${suggest(key, table.keys())}; or ${hint}`);
}

export class Scope {
  readonly #variables: { readonly name: string; value: Value }[];

  constructor(private readonly evaluation: Evaluation, root: Value) {
    this.#variables = [{ name: "$", value: root }];
  }

  /** The variables that `work` declares end with it. */
  within<Result>(work: () => Result): Result {
    const known = this.#variables.length;
    const result = work();
    this.#variables.length = known;
    return result;
  }

  variable(name: string): { value: Value } {
    spend(this.#variables.length >> 4);
    const found = this.#variables.findLast((variable) => variable.name === name);
    if (!found) throw new TemplateError(`the variable ${name} is not defined`);
    return found;
  }

  pipeline({ variables, assigns, commands }: Pipeline, dot: Value): Value {
    let piped: Value[] = [];
    for (const command of commands) piped = [this.#command(command, dot, piped) ?? undefined];
    const [value] = piped;
    for (const name of variables) {
      if (assigns) this.variable(name).value = value;
      else this.#variables.push({ name, value });
    }
    return value;
  }

  /** `piped` holds the result of the command before, if there is one. */
  #command([first, ...rest]: Command, dot: Value, piped: readonly Value[]): Value {
    if (first!.kind === "constant" && first!.value === null) throw new TemplateError("nil is not a command");
    return this.#operand(first!, dot, rest, piped);
  }

  #operand(operand: Operand, dot: Value, rest: Command = [], piped: readonly Value[] = []): Value {
    spend(1);
    this.evaluation.reach(operand.start);
    const { fields } = operand;
    if (operand.kind === "function" && fields.length === 0) return this.#call(operand, dot, rest, piped);
    let value = this.#term(operand, dot);
    for (const [index, field] of fields.entries()) {
      const method = value instanceof Struct ? value.member(field) : undefined;
      if (method && index === fields.length - 1) return method(this.#arguments(rest, dot, piped));
      value = method ? method([]) : this.#field(value, field);
    }
    if (rest.length + piped.length > 0) throw new TemplateError(`${describe(value)} cannot take arguments`);
    return value;
  }

  #term(operand: Operand, dot: Value): Value {
    switch (operand.kind) {
      case "constant":
        return operand.value;
      case "dot":
        return dot;
      case "variable":
        return this.variable(operand.name).value;
      case "function":
        return this.#call(operand, dot, [], []);
      case "parentheses":
        return this.pipeline(operand.pipeline, dot);
    }
  }

  #arguments(operands: Command, dot: Value, piped: readonly Value[]): Value[] {
    return [...operands.map((operand) => this.#operand(operand, dot)), ...piped];
  }

  #call(callee: Operand & { name: string }, dot: Value, rest: Command, piped: readonly Value[]): Value {
    const { name, start } = callee;
    if (name === "and" || name === "or") {
      if (rest.length + piped.length === 0) throw new TemplateError(`${name} takes at least 1 argument`);
      let value: Value;
      for (const operand of rest) {
        value = this.#operand(operand, dot);
        if (isTrue(value) === (name === "or")) return value;
      }
      return piped.length > 0 ? piped[0] : value;
    }
    const call = this.evaluation.functionNamed(name);
    const args = this.#arguments(rest, dot, piped);
    this.evaluation.reach(start);
    return call(args);
  }

  #field(value: Value, key: string): Value {
    const mode = this.evaluation.missingKey;
    if (value === undefined && mode !== "error") return undefined;
    if (!(value instanceof Table)) {
      const hint = isNil(value) ? "test the value first, or pass one to the template" : undefined;
      throw new TemplateError(`${describe(value)} has no field "${key}"`, undefined, hint);
    }
    if (value.has(key)) return value.get(key);
    if (mode === "error") throw missingKey(value, key);
    return mode === "zero" ? null : undefined;
  }
}
