/** A template, as the parser gives it. Each `start` is an offset in the template's text. */
import type { Template } from "../dialect.ts";
import type { Directives } from "./directives.ts";
import type { Value } from "./values.ts";

export type Term =
  | { readonly kind: "constant"; readonly value: Value }
  | { readonly kind: "dot" }
  | { readonly kind: "variable" | "function"; readonly name: string }
  | { readonly kind: "parentheses"; readonly pipeline: Pipeline };

/** A term and the fields after it: `.a.b` is the dot with two fields. */
export type Operand = Term & { readonly start: number; readonly fields: readonly string[] };

/** What to call, then its arguments. */
export type Command = readonly Operand[];

export interface Pipeline {
  readonly variables: readonly string[];
  /** True for `=`, false for `:=`. */
  readonly assigns: boolean;
  readonly commands: readonly Command[];
}

export interface Text {
  readonly kind: "text";
  readonly start: number;
  readonly text: string;
}

export interface Action {
  readonly kind: "action";
  readonly start: number;
  readonly pipeline: Pipeline;
}

export interface Branch {
  readonly pipeline: Pipeline;
  readonly body: readonly Node[];
}

export interface Block {
  readonly kind: "if" | "with" | "range";
  readonly start: number;
  /** More than one with `else if` or `else with`. */
  readonly branches: readonly Branch[];
  readonly otherwise?: readonly Node[];
}

export interface TemplateCall {
  readonly kind: "template";
  readonly start: number;
  readonly name: string;
  readonly pipeline?: Pipeline;
}

export interface Jump {
  readonly kind: "break" | "continue";
  readonly start: number;
}

export type Node = Text | Action | Block | TemplateCall | Jump;

export interface Parsed {
  readonly template: Template;
  readonly directives: Directives;
  /** A text, which may be empty, stands on each side of every tag. */
  readonly body: readonly Node[];
  readonly defined: ReadonlyMap<string, readonly Node[]>;
}

export function lineAt(text: string, offset: number): number {
  let line = 1;
  for (let at = text.indexOf("\n"); at >= 0 && at < offset; at = text.indexOf("\n", at + 1)) line++;
  return line;
}
