/** Templates as chezmoi fills them in: Go's, with its data, its `.chezmoi`, and its folder of includes. */
import { DependsOnMachine, Failure, unlessFailure } from "../../../system/errors.ts";
import { LIMITS } from "../../../system/limits.ts";
import { absolute, below, child, expand, type Path } from "../../../system/path.ts";
import { readText } from "../../../system/text.ts";
import type { Prompt } from "../../manifest/prompts.ts";
import { type Dialect, type Template, type TemplateContext, UNNAMED_SECRET } from "../../template/dialect.ts";
import { dialectOf } from "../../template/dialects/mod.ts";
import type { NamingContext } from "../naming.ts";
import { ConfigSecrets } from "./config_secrets.ts";
import { merged, parseTable, type Table, tableAt } from "./documents.ts";
import { machineFacts } from "./facts.ts";
import { failureWithTarget, textOfTarget, withoutMarks } from "./modify.ts";
import { ConfigPrompts } from "./prompts.ts";
import type { SourceTree } from "./source_tree.ts";

type Names = Pick<TemplateContext, "lookUp" | "names" | "functions" | "machine">;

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

  readonly dialectForModify: Dialect = withoutMarks({
    ...this.dialect,
    render: (template, usual) => this.#renderModify(template, usual),
  });

  readonly #prompts: ConfigPrompts;
  readonly #secrets = new ConfigSecrets();

  /** chezmoi's config on this machine: the one that `migrate` has carried over, or else what the template gives. */
  readonly config = once((): Table => {
    const carried = tableAt(this.context.vars.get("chezmoi"), "config");
    const file = this.tree.special("config")[0]?.path;
    if (file === undefined || this.context.vars.names.includes("chezmoi")) return carried;
    const dialect = this.#dialectWith((_, usual) => this.#namesForConfig(usual));
    try {
      const text = this.context.render(this.#textOf(file), file, dialect);
      this.#secrets.requireMarksIn(text, file);
      return parseTable(text, file);
    } finally {
      // A missing answer is the likely cause of any other error.
      this.#prompts.requireAnswers();
    }
  });

  readonly #fromDataFiles = once(() =>
    this.tree.special("data").reduce(
      (data, { path }) => merged(data, parseTable(this.#textOf(path), path)) as Table,
      {} as Table,
    )
  );

  readonly #data = once(() => merged(this.#fromDataFiles(), tableAt(this.config(), "data")) as Table);

  constructor(private readonly context: NamingContext, private readonly tree: SourceTree) {
    this.#prompts = new ConfigPrompts(context.vars);
  }

  prompts(): Prompt[] {
    unlessFailure(this.config);
    return [...this.#prompts.reached.values()];
  }

  scriptEnv(secret: (reference: string) => string): Record<string, string> {
    const table = this.#secrets.filledIn(tableAt(unlessFailure(this.config), "scriptEnv"), secret) as Table;
    return Object.fromEntries(Object.entries(table).map(([name, value]) => [name, String(value)]));
  }

  /** The age key that chezmoi's config names. */
  identity(): Path | undefined {
    const { identity, identities } = tableAt(unlessFailure(this.config), "age");
    const [first] = [identity ?? identities ?? []].flat();
    return first ? expand(this.context.home, this.context.home, String(first)) : undefined;
  }

  #textOf(file: Path): string {
    return readText(this.context.disk, file, { limit: LIMITS.templateBytes })!.text;
  }

  render(file: Path, functions?: Names["functions"]): string {
    const dialect = this.#dialectWith((template, usual) => ({
      ...this.#namesForFile(template, usual),
      functions,
    }));
    return this.context.render(this.#textOf(file), file, dialect);
  }

  #mayUseSecret(template: Template, { load }: TemplateContext): boolean {
    const { names, mayCallVault } = dialectOf("go").reachOf!(
      template,
      (name, from) => unlessFailure(() => load?.(this.#pathOf(name), from)),
    );
    const data = Object.entries(tableAt(unlessFailure(this.config), "data"));
    return mayCallVault || data.some(([name, value]) => names.has(name) && this.#secrets.isIn(value));
  }

  #renderModify(template: Template, usual: TemplateContext): string {
    const { disk, home, forOtherMachine } = this.context;
    const source = template.name as Path;
    const target = child(home, this.tree.targetOf(source));
    const text = forOtherMachine ? "" : textOfTarget(disk, target);
    // A value that an earlier run put in comes back with the target's text, and the template need not ask for it again.
    const isSecret = this.#mayUseSecret(template, usual);
    if (isSecret) usual.machine!.secret(UNNAMED_SECRET);
    let wasRead = false;
    const stdin = (): string => {
      wasRead = true;
      return text;
    };
    try {
      return this.#dialectWith((template, usual) => this.#namesForFile(template, usual, stdin))
        .render(template, usual);
    } catch (error) {
      if (!wasRead || !(error instanceof Failure) || error instanceof DependsOnMachine) throw error;
      throw failureWithTarget(error, source, target, isSecret);
    }
  }

  #pathOf(name: string): Path {
    const shared = this.tree.special("templates").find(({ path, top }) => below(top, path) === name);
    return shared?.path ?? absolute(this.context.root, name);
  }

  #dialectWith(namesFor: (template: Template, usual: TemplateContext) => Names): Dialect {
    const go = dialectOf("go");
    const contextFor = (template: Template, { machine, ...usual }: TemplateContext): TemplateContext => ({
      ...namesFor(template, { ...usual, machine: machine && { ...machine, folder: this.context.root } }),
      load: (name, from) => usual.load?.(this.#pathOf(name), from),
    });
    return {
      ...go,
      render: (template, usual) => go.render(template, contextFor(template, usual)),
      trace: (template, usual) => go.trace(template, contextFor(template, usual)),
    };
  }

  #namesForConfig({ machine }: TemplateContext): Names {
    const { vars } = this.context;
    return {
      lookUp: (name) =>
        name === "chezmoi" ? { ...this.facts(), command: "init", config: {} } : vars.get(name),
      names: () => ["chezmoi", ...vars.names],
      functions: this.#prompts.functions(),
      machine: machine && {
        ...machine,
        secret: this.#secrets.markFor,
        run: (words) => {
          // No program gets the stand-in for an answer.
          this.#prompts.requireAnswers();
          return machine.run(words);
        },
      },
    };
  }

  #namesForFile(template: Template, usual: TemplateContext, stdin?: () => string): Names {
    const { vars, root, home } = this.context;
    const config = this.config;
    const source = template.name as Path;
    const withSecrets = (data: unknown): unknown => this.#secrets.filledIn(data, usual.machine!.secret);
    const facts = (): Table => ({
      ...this.facts(),
      sourceFile: below(root, source),
      targetFile: child(home, this.tree.targetOf(source)),
      // Most templates need none of it, and it may lack an answer.
      get config(): Table {
        return withSecrets(config()) as Table;
      },
    });
    const withStdin = (table: Table): Table =>
      stdin ? Object.defineProperty(table, "stdin", { get: stdin, enumerable: true }) : table;
    const valueOf = (name: string): unknown => {
      const inData = Object.hasOwn(this.#data(), name) ? withSecrets(this.#data()[name]) : undefined;
      if (!vars.names.includes(name)) return inData;
      // The config template has the last word on what an answer means.
      const isReworked = this.#prompts.reached.has(name) && inData !== undefined && inData !== vars.get(name);
      return isReworked ? inData : merged(inData, usual.lookUp(name));
    };
    return {
      lookUp: (name) => name === "chezmoi" ? withStdin(facts()) : valueOf(name),
      names: () => [
        ...new Set([
          "chezmoi",
          ...Object.keys(this.#data()),
          ...vars.names.filter((name) => !this.#prompts.reached.has(name)),
        ]),
      ],
      machine: usual.machine && { ...usual.machine, identity: () => this.identity() },
    };
  }
}
