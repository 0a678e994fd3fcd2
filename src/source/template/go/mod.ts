/** Go's text/template language, with the functions of sprig and of chezmoi. */
import { TemplateError } from "../dialect.ts";
import { textOf } from "./format.ts";
import { parse } from "./parser.ts";
import { fromPlain } from "./values.ts";

export { reachOf } from "./reach.ts";
export { render } from "./render.ts";
export { rewrite } from "./rewrite.ts";
export { trace } from "./trace.ts";

export function print(value: unknown): string {
  return textOf(fromPlain(value));
}

/** The names that tags outside every block start with. */
export function namesIn(text: string): string[] {
  try {
    return parse({ name: "", text }).body.flatMap((node) => {
      const first = node.kind === "action" ? node.pipeline.commands[0]![0]! : undefined;
      return first?.kind === "dot" ? first.fields.slice(0, 1) : [];
    });
  } catch (error) {
    // Rendering reports it, with its place.
    if (error instanceof TemplateError) return [];
    throw error;
  }
}
