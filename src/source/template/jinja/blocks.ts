/** The library's interpreter, writing its output to a text that has a limit, and keeping track of the line. */
import { type Environment, Interpreter } from "@huggingface/jinja";
import { OverLimit, spend } from "../budget.ts";
import { printed } from "./print.ts";
import { TextBuilder } from "./text_builder.ts";
import { type Node, plain, type Value, wrap } from "./values.ts";

/** The library's methods that we call or replace. Its types keep all but `evaluate` private. */
interface Internals {
  evaluate(node: Node | undefined, scope: Environment): Value;
  evaluateArguments(args: readonly Node[], scope: Environment): [Value[], Map<string, Value>];
  /** For a block whose text is a value: a template, a macro, or the body of `set`, `call` or `filter`. */
  evaluateBlock(statements: readonly Node[], scope: Environment): Value;
  /** For every block, the bodies of `if` and `for` too. */
  renderBlock(statements: readonly Node[], scope: Environment): string;
}

const LibraryInterpreter = Interpreter as unknown as new (scope: Environment) => Internals;

const MOST_NESTED_MACROS = 400;

export class BlockInterpreter extends LibraryInterpreter {
  protected line = 1;
  readonly #outputs: TextBuilder[] = [];

  override evaluateBlock(statements: readonly Node[], scope: Environment): Value {
    if (this.#outputs.length > MOST_NESTED_MACROS) {
      throw new OverLimit(
        `macros are nested more than ${MOST_NESTED_MACROS} deep`,
        "a macro may be calling itself without end",
      );
    }
    const output = new TextBuilder();
    this.#outputs.push(output);
    try {
      this.renderBlock(statements, scope);
      return wrap(output.text());
    } finally {
      this.#outputs.pop();
    }
  }

  /** Writes to the innermost output, and leaves the library nothing to gather. */
  override renderBlock(statements: readonly Node[], scope: Environment): string {
    spend(1);
    const output = this.#outputs[this.#outputs.length - 1]!;
    for (let index = 0; index < statements.length; index++) {
      const statement = statements[index]!;
      switch (statement.type) {
        case "StringLiteral":
          output.add(statement.value as string);
          break;
        case "Comment":
          this.line = Number(statement.value);
          break;
        case "If":
        case "For":
        case "Set":
        case "Macro":
          super.evaluate(statement, scope);
          break;
        default:
          output.add(printed(plain(this.evaluate(statement, scope))));
      }
    }
    return "";
  }
}
