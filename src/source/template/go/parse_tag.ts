/** Reads the tokens of one tag: its keywords, and its pipeline. */
import { TemplateError } from "../dialect.ts";
import type { Tag, Token } from "./lexer.ts";
import { parseNumber, unquote } from "./literals.ts";
import { type Command, lineAt, type Operand, type Pipeline, type Term } from "./syntax.ts";
import type { Value } from "./values.ts";

const KEYWORDS = ["block", "break", "continue", "define", "else", "end", "if", "range", "template", "with"];
const CONSTANTS: ReadonlyMap<string, Value> = new Map([["true", true], ["false", false], ["nil", null]]);

export class TagReader {
  #index = 0;

  /** `variables` are those in scope. The ones that this tag declares are added. */
  constructor(readonly tag: Tag, private readonly text: string, private readonly variables: string[]) {}

  get #next(): Token | undefined {
    return this.tag.tokens[this.#index];
  }

  get isAtEnd(): boolean {
    return this.#next === undefined;
  }

  error(message: string, start = this.#next?.start ?? this.tag.start): TemplateError {
    return new TemplateError(message, lineAt(this.text, start));
  }

  #unexpected(): TemplateError {
    return this.error(
      this.#next ? `unexpected ${this.#next.text} in a tag` : "a value is missing in this tag",
    );
  }

  /** Goes past the next token if it is this one. */
  takes(text: string): boolean {
    if (this.#next?.text !== text) return false;
    this.#index++;
    return true;
  }

  keyword(): string | undefined {
    return KEYWORDS.find((keyword) => this.takes(keyword));
  }

  end(): void {
    if (!this.isAtEnd) throw this.#unexpected();
  }

  templateName(): string {
    const name = this.#next?.kind === "string" ? unquote(this.#next.text) : undefined;
    if (name === undefined) throw this.error("a template's name must be a string in quotes");
    this.#index++;
    return name;
  }

  /** All that is left of the tag. */
  pipeline({ mostVariables = 1 } = {}): Pipeline {
    const pipeline = this.#pipeline(mostVariables);
    this.end();
    return pipeline;
  }

  #pipeline(mostVariables: number): Pipeline {
    const variables = this.#variablesToSet(mostVariables);
    const assigns = variables.length > 0 && this.takes("=");
    if (variables.length > 0 && !assigns && !this.takes(":=")) throw this.#unexpected();
    this.variables.push(...variables);
    const commands = [this.#command()];
    while (this.takes("|") && !this.#isAtPipelineEnd()) {
      const command = this.#command();
      const { kind, fields, start } = command[0]!;
      if (kind === "constant" || (kind === "dot" && fields.length === 0)) {
        throw this.error("a function must follow a |", start);
      }
      commands.push(command);
    }
    return { variables, assigns, commands };
  }

  #variablesToSet(most: number): string[] {
    const after = this.tag.tokens[this.#index + 1]?.text ?? "";
    if (this.#next?.kind !== "variable" || ![":=", "=", ","].includes(after)) return [];
    const names: string[] = [];
    do {
      if (this.#next?.kind !== "variable") throw this.#unexpected();
      names.push(this.tag.tokens[this.#index++]!.text);
    } while (names.length < most && this.takes(","));
    return names;
  }

  #isAtPipelineEnd(): boolean {
    return this.isAtEnd || this.#next!.text === ")";
  }

  #command(): Command {
    const operands = [this.#operand()];
    while (!this.#isAtPipelineEnd() && this.#next!.text !== "|") {
      if (!this.#next!.isAfterSpace) throw this.#unexpected();
      operands.push(this.#operand());
    }
    return operands;
  }

  #operand(): Operand {
    const first = this.#next;
    if (!first) throw this.#unexpected();
    const term = this.#term(first);
    const fields = first.kind === "field" ? [first.text.slice(1)] : [];
    while (this.#next?.kind === "field" && !this.#next.isAfterSpace) {
      if (term.kind === "constant" || first.text === ".") throw this.#unexpected();
      fields.push(this.tag.tokens[this.#index++]!.text.slice(1));
    }
    return { ...term, start: first.start, fields };
  }

  #term(token: Token): Term {
    const { kind, text, start } = token;
    if (this.takes("(")) {
      const pipeline = this.#pipeline(1);
      if (!this.takes(")")) throw this.error("a ( is not closed", start);
      return { kind: "parentheses", pipeline };
    }
    if ((kind === "sign" && text !== ".") || KEYWORDS.includes(text)) throw this.#unexpected();
    this.#index++;
    if (kind === "field" || text === ".") return { kind: "dot" };
    if (kind === "word") {
      return CONSTANTS.has(text)
        ? { kind: "constant", value: CONSTANTS.get(text) }
        : { kind: "function", name: text };
    }
    if (kind === "variable") {
      if (!this.variables.includes(text)) throw this.error(`the variable ${text} is not defined`, start);
      return { kind, name: text };
    }
    const value = constantOf(token);
    if (value === undefined) throw this.error(`${text} is not a ${kind} that a template can have`, start);
    return { kind: "constant", value };
  }
}

function constantOf({ kind, text }: Token): Value {
  if (kind === "number") return parseNumber(text);
  const content = unquote(text);
  if (kind === "string" || content === undefined) return content;
  return [...content].length === 1 ? content.codePointAt(0) : undefined;
}
