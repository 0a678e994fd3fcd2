/** What a template may use on any of its branches, also in the templates that it calls. Nothing is evaluated. */
import { type Reach, type Template, type TemplateContext, TemplateError } from "../dialect.ts";
import { VAULTS } from "./functions/vaults.ts";
import { parse } from "./parser.ts";
import type { Command, Node, Pipeline } from "./syntax.ts";

class Search implements Reach {
  readonly names = new Set<string>();
  mayCallVault = false;
  readonly #seen = new Set<string>();

  constructor(private readonly load: TemplateContext["load"]) {}

  template(template: Template): void {
    if (this.#seen.has(template.name)) return;
    this.#seen.add(template.name);
    try {
      const { body, defined } = parse(template);
      for (const nodes of [body, ...defined.values()]) this.#nodes(nodes, template);
    } catch (error) {
      // Rendering reports it, with its place.
      if (!(error instanceof TemplateError)) throw error;
    }
  }

  #called(name: string, from: Template): void {
    const template = this.load?.(name, from.name);
    if (template) this.template(template);
  }

  #nodes(nodes: readonly Node[], from: Template): void {
    for (const node of nodes) {
      if (node.kind === "template") this.#called(node.name, from);
      if ("pipeline" in node && node.pipeline) this.#pipeline(node.pipeline, from);
      if (!("branches" in node)) continue;
      for (const { pipeline, body } of node.branches) {
        this.#pipeline(pipeline, from);
        this.#nodes(body, from);
      }
      this.#nodes(node.otherwise ?? [], from);
    }
  }

  #pipeline({ commands }: Pipeline, from: Template): void {
    for (const command of commands) this.#command(command, from);
  }

  #command(command: Command, from: Template): void {
    for (const [index, operand] of command.entries()) {
      for (const field of operand.fields) this.names.add(field);
      // As in `index . "token"`.
      if (operand.kind === "constant" && typeof operand.value === "string") this.names.add(operand.value);
      if (operand.kind === "parentheses") this.#pipeline(operand.pipeline, from);
      if (operand.kind !== "function") continue;
      if (Object.hasOwn(VAULTS, operand.name)) this.mayCallVault = true;
      if (operand.name !== "includeTemplate") continue;
      const name = command[index + 1];
      // A name that is worked out may be that of any template.
      if (name?.kind === "constant") this.#called(String(name.value), from);
      else this.mayCallVault = true;
    }
  }
}

export function reachOf(template: Template, load: TemplateContext["load"]): Reach {
  const search = new Search(load);
  search.template(template);
  return search;
}
