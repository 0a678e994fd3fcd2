import { utf8 } from "../../../system/bytes.ts";
import { checkBytes } from "../budget.ts";
import type { Template, TemplateContext } from "../dialect.ts";
import { TextBuilder } from "../jinja/text_builder.ts";
import { interpret } from "./interpreter.ts";

export function render(template: Template, context: TemplateContext): string {
  const output = new TextBuilder();
  let bytes = 0;
  const isWhole = interpret(template, context, (text) => {
    output.add(text);
    bytes += /\P{ASCII}/u.test(text) ? utf8(text).length : text.length;
    checkBytes(bytes);
  });
  return isWhole ? output.text() : "";
}
