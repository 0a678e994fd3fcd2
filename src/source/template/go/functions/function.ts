/** How a template function is declared: the types of its parameters, and what it does. */
import { isNumeric } from "../../jinja/numbers.ts";
import { type TemplateContext, TemplateError } from "../../dialect.ts";
import type { Directives } from "../directives.ts";
import { plural } from "../../../../system/words.ts";
import { describe, isList, isNil, Table, type Value } from "../values.ts";

/** What a function may know of the template that calls it. */
export interface Caller {
  readonly context: TemplateContext;
  readonly directives: Directives;
  textOfFile(name: string): string;
  includeTemplate(name: string, data: Value): string;
}

export type GoFunction = (args: readonly Value[], caller: Caller) => Value;
export type Functions = Readonly<Record<string, GoFunction>>;

/** Ends the whole render, which then gives nothing. */
export class Aborted extends TemplateError {}

/** Checks an argument, and gives it in the form that the function works with. */
export type Parameter<Type> = (value: Value) => Type;
type Parameters<Types extends readonly unknown[]> = { readonly [At in keyof Types]: Parameter<Types[At]> };

export function wrongType(expected: string, value: Value): never {
  throw new Error(`expected ${expected}, found ${describe(value)}`);
}

export const anything: Parameter<Value> = (value) => value ?? null;
export const string: Parameter<string> = (value) =>
  typeof value === "string" ? value : wrongType("a string", value);
export const boolean: Parameter<boolean> = (value) =>
  typeof value === "boolean" ? value : wrongType("true or false", value);
export const number: Parameter<number> = (value) =>
  isNumeric(value) ? Number(value) : wrongType("a number", value);
export const int: Parameter<number> = (value) =>
  isNumeric(value) && Number.isInteger(Number(value)) ? Number(value) : wrongType("an integer", value);
export const list: Parameter<readonly Value[]> = (value) =>
  isList(value) ? value : wrongType("a list", value);
export const dict: Parameter<Table> = (value) =>
  value instanceof Table ? value : isNil(value) ? new Table() : wrongType("a dict", value);

export function checkCount(args: readonly unknown[], least: number, most = least): void {
  if (args.length >= least && args.length <= most) return;
  const expected = most === Infinity
    ? `at least ${plural(least, "argument")}`
    : (least < most ? `${least} to ` : "") + plural(most, "argument");
  throw new Error(`expected ${expected}, found ${args.length}`);
}

function converted<Types extends readonly unknown[]>(
  parameters: Parameters<Types>,
  args: readonly Value[],
): Types {
  return parameters.map((parameter, index) => parameter(args[index])) as unknown as Types;
}

export function takes<Types extends readonly unknown[]>(
  parameters: Parameters<[...Types]>,
  work: (...args: [...Types]) => Value,
): (args: readonly Value[]) => Value {
  return (args) => {
    checkCount(args, parameters.length);
    return work(...converted<[...Types]>(parameters, args));
  };
}

/** Any number of `rest` may follow the fixed parameters. `work` gets those as its first argument. */
export function takesMore<Types extends readonly unknown[], Rest>(
  parameters: Parameters<[...Types]>,
  rest: Parameter<Rest>,
  work: (more: Rest[], ...args: [...Types]) => Value,
): (args: readonly Value[]) => Value {
  return (args) => {
    checkCount(args, parameters.length, Infinity);
    return work(
      args.slice(parameters.length).map((value) => rest(value)),
      ...converted<[...Types]>(parameters, args),
    );
  };
}

/** For a function that needs to know who calls it. */
export function withCaller(make: (caller: Caller) => GoFunction): GoFunction {
  return (args, caller) => make(caller)(args, caller);
}
