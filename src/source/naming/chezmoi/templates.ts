/** Templates as chezmoi fills them in: Go's, with its data, its `.chezmoi`, and its folder of includes. */
import { nodeBehind, tryFollow } from "../../../system/disk.ts";
import { DependsOnMachine, Failure } from "../../../system/errors.ts";
import { LIMITS } from "../../../system/limits.ts";
import { absolute, below, child, isWithin, type Path } from "../../../system/path.ts";
import { readText } from "../../../system/text.ts";
import type { Dialect, Template, TemplateContext } from "../../template/dialect.ts";
import { dialectOf } from "../../template/dialects/mod.ts";
import type { NamingContext } from "../naming.ts";
import { merged, parseTable, type Table, tableAt } from "./documents.ts";
import { machineFacts } from "./facts.ts";
import { configFunctions } from "./prompt_calls.ts";
import type { SourceTree } from "./source_tree.ts";

type Names = Pick<TemplateContext, "lookUp" | "names" | "functions">;

/** Works it out once, and fails in the same way each time. */
export function once<Value>(work: () => Value): () => Value {
  let result: { value: Value } | Failure | undefined;
  return () => {
    try {
      result ??= { value: work() };
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      result = error;
    }
    if (result instanceof Failure) throw result;
    return result.value;
  };
}

export class Templates {
  readonly facts = once(() => machineFacts(this.context));
  readonly dialect: Dialect = this.#dialectWith((template, usual) => this.#namesForFile(template, usual));

  /** What chezmoi's config would be on this machine. */
  readonly config = once((): Table => {
    const file = this.tree.special("config")[0]?.path;
    if (file === undefined) return {};
    const dialect = this.#dialectWith(() => this.#namesForConfig());
    return parseTable(this.context.render(this.#textOf(file), file, dialect), file);
  });

  readonly #fromDataFiles = once(() =>
    this.tree.special("data").reduce(
      (data, { path }) => merged(data, parseTable(this.#textOf(path), path)) as Table,
      {} as Table,
    )
  );

  readonly #data = once(() => merged(this.#fromDataFiles(), tableAt(this.config(), "data")) as Table);

  constructor(private readonly context: NamingContext, private readonly tree: SourceTree) {}

  #textOf(file: Path): string {
    return readText(this.context.disk, file, { limit: LIMITS.templateBytes })!.text;
  }

  render(file: Path): string {
    return this.context.render(this.#textOf(file), file, this.dialect);
  }

  #load(name: string): Template | undefined {
    const { disk, repo, root } = this.context;
    const shared = this.tree.special("templates").find(({ path, top }) => below(top, path) === name)?.path;
    const path = tryFollow(disk, shared ?? absolute(root, name));
    const isThere = path && isWithin(repo, path) && nodeBehind(disk, path).kind === "file";
    return isThere ? { name: path, text: this.#textOf(path) } : undefined;
  }

  #dialectWith(namesFor: (template: Template, usual: TemplateContext) => Names): Dialect {
    const go = dialectOf("go");
    const contextFor = (template: Template, usual: TemplateContext): TemplateContext => ({
      ...namesFor(template, usual),
      load: (name) => this.#load(name),
      machine: usual.machine && { ...usual.machine, folder: this.context.root },
    });
    return {
      ...go,
      render: (template, usual) => go.render(template, contextFor(template, usual)),
      trace: (template, usual) => go.trace(template, contextFor(template, usual)),
    };
  }

  #namesForConfig(): Names {
    const { vars } = this.context;
    const valueOf = (name: string): unknown => {
      try {
        return merged(this.#fromDataFiles()[name], vars.get(name));
      } catch (error) {
        // It has no answer yet, so the template goes on to its prompt.
        if (error instanceof DependsOnMachine) return undefined;
        throw error;
      }
    };
    return {
      lookUp: (name) => name === "chezmoi" ? { ...this.facts(), command: "init", config: {} } : valueOf(name),
      names: () =>
        ["chezmoi", ...new Set([...Object.keys(this.#fromDataFiles()), ...vars.names])].filter((name) =>
          name === "chezmoi" || valueOf(name) !== undefined
        ),
      functions: configFunctions(this.context),
    };
  }

  #namesForFile(template: Template, usual: TemplateContext): Names {
    const { vars, prompts, root, home } = this.context;
    const config = this.config;
    const source = template.name as Path;
    const facts = (): Table => ({
      ...this.facts(),
      sourceFile: below(root, source),
      targetFile: child(home, this.tree.targetOf(source)),
      // Most templates need none of it, and it may lack an answer.
      get config(): Table {
        return config();
      },
    });
    const valueOf = (name: string): unknown => {
      const inData = Object.hasOwn(this.#data(), name) ? this.#data()[name] : undefined;
      if (!vars.names.includes(name)) return inData;
      // The config template has the last word on what an answer means.
      const isReworked = prompts.includes(name) && inData !== undefined &&
        !isSameAs(inData, () => vars.get(name));
      return isReworked ? inData : merged(inData, usual.lookUp(name));
    };
    return {
      lookUp: (name) => name === "chezmoi" ? facts() : valueOf(name),
      names: () => [
        "chezmoi",
        ...new Set([...Object.keys(this.#data()), ...vars.names.filter((name) => !prompts.includes(name))]),
      ],
    };
  }
}

function isSameAs(value: unknown, answer: () => unknown): boolean {
  try {
    return answer() === value;
  } catch (error) {
    if (error instanceof DependsOnMachine) return false;
    throw error;
  }
}
