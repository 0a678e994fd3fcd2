/** What a template refers to, in all of its branches, found without rendering it. */
import { withBudget } from "../budget.ts";
import type { Expression } from "./expressions.ts";
import { HELPERS, INCLUDE, unknownHelper } from "./helpers.ts";
import { type Node, parse } from "./parse.ts";
import { tokensOf } from "./tokens.ts";

export interface Uses {
  /** The paths that a block or a helper is given, as keys. Such a name may be left undefined on purpose. */
  readonly tested: (readonly string[])[];
  readonly printed: (readonly string[])[];
  /** The templates that it includes by a fixed name. */
  readonly included: string[];
}

/** Throws a `TemplateError` if no vars could make it render. */
export function usesOf(text: string): Uses {
  const uses: Uses = { tested: [], printed: [], included: [] };
  const note = (expression: Expression, line: number, paths: Uses["tested"]): void => {
    if (expression.kind === "reference" && expression.from !== "loop") paths.push(expression.keys);
    if (expression.kind !== "call") return;
    const { name, args } = expression;
    if (name !== INCLUDE && !HELPERS.has(name)) throw unknownHelper(name, line);
    if (name === INCLUDE && args[0]?.kind === "constant") uses.included.push(String(args[0].value));
    for (const arg of args) note(arg, line, HELPERS.get(name)?.takesUndefined ? uses.tested : uses.printed);
  };
  const visit = (node: Node): void => {
    if (node.kind === "output") note(node.expression, node.tag.line, uses.printed);
    if (node.kind !== "block") return;
    note(node.call.args[0]!, node.tag.line, uses.tested);
    [...node.body, ...node.otherwise ?? []].forEach(visit);
  };
  withBudget(() => parse(tokensOf(text)).forEach(visit));
  return uses;
}
