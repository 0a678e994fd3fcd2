/** Templates for one repo: its vars, and where includes are found. */
import { tryFollow } from "../../system/disk.ts";
import { LIMITS } from "../../system/limits.ts";
import { absolute, isWithin, parent, type Path } from "../../system/path.ts";
import type { Finished } from "../../system/process.ts";
import { readText } from "../../system/text.ts";
import { shellQuote } from "../../system/words.ts";
import type { SourceCache } from "../cache.ts";
import { outsideBudget } from "../template/budget.ts";
import { type BuiltInContext, builtInNames } from "../template/built_ins.ts";
import type { Dialect, TemplateContext, TemplateMachine } from "../template/dialect.ts";
import type { TakenBack } from "../template/taken_back.ts";
import { type CommandContext, runInRepo } from "./commands.ts";
import { NeedsCommand, secretNotAllowed, type VarLayer, Vars } from "./vars.ts";
import { VaultUse } from "./vault_use.ts";

export interface RendererOptions extends Omit<CommandContext, "cache">, BuiltInContext {
  /** That of the manifest's own strings. */
  readonly dialect: Dialect;
  readonly includePaths: readonly Path[];
  readonly layers: readonly VarLayer[];
  /** Without it, no command var is run, and no value of a password manager is known. */
  readonly cache?: SourceCache;
}

/** Names that hold for one package or one file. */
export type Locals = Readonly<Record<string, unknown>>;

type Load = TemplateContext["load"];

export class Renderer {
  readonly vault: VaultUse;
  readonly #vars: Vars;
  readonly #machine: TemplateMachine;

  constructor(private readonly options: RendererOptions) {
    const { cache } = options;
    this.vault = new VaultUse(cache?.vaultAnswers ?? new Map());
    this.#vars = new Vars(
      options.layers,
      (text, where) => this.#fill(this.#vars, text, where),
      cache && ((command) => runInRepo({ ...options, cache }, options.repo, command)),
      this.vault,
    );
    this.#vars.checkCycles(options.dialect);
    const { disk, home, repo } = options;
    const run = (words: readonly string[]): Finished => {
      if (!cache) throw new NeedsCommand(`a template runs ${words[0]}`, "no command is run here");
      return outsideBudget(() => runInRepo({ ...options, cache }, repo, words.map(shellQuote).join(" ")));
    };
    this.#machine = { disk, home, folder: repo, run, secret: this.vault.secret };
  }

  get vars(): Pick<Vars, "names" | "get"> {
    return this.#vars;
  }

  #templateContext(vars: Vars, dialect: Dialect, locals: Locals, load?: Load): TemplateContext {
    const builtIn = builtInNames(this.options, dialect, this.vault.secret);
    return {
      load,
      machine: this.#machine,
      lookUp: (name) =>
        Object.hasOwn(locals, name)
          ? locals[name]
          : vars.get(name) ?? (Object.hasOwn(builtIn, name) ? builtIn[name]!() : undefined),
      names: () => [...vars.names, ...Object.keys(builtIn)],
    };
  }

  #fill(vars: Vars, text: string, where: string, locals: Locals = {}): string {
    const { dialect } = this.options;
    return dialect.hasTags(text)
      ? dialect.render({ name: where, text }, this.#templateContext(vars, dialect, locals))
      : text;
  }

  #withoutSecrets(where: string, render: () => string): string {
    const callsBefore = this.vault.calls;
    const text = render();
    if (this.vault.calls > callsBefore) throw secretNotAllowed(where);
    return text;
  }

  /** A string of the manifest, with its vars filled in. */
  value(text: string, where: string, locals: Locals = {}): string {
    return this.#withoutSecrets(where, () => this.#fill(this.#vars, text, where, locals));
  }

  /** A file that says what to place, and is not placed itself. */
  settings(text: string, file: Path, dialect: Dialect): string {
    return this.#withoutSecrets(file, () => this.file(text, file, dialect));
  }

  readonly #load: Load = (name, from) => {
    const { disk, repo, includePaths } = this.options;
    const paths = [...includePaths, parent(from as Path), repo].map((folder) =>
      tryFollow(disk, absolute(folder, name))
    );
    const path = paths.find((path) => path && isWithin(repo, path) && disk.node(path).kind === "file");
    return path && { name: path, text: readText(disk, path, { limit: LIMITS.templateBytes })!.text };
  };

  file(text: string, file: Path, dialect: Dialect, locals: Locals = {}): string {
    return dialect.render(
      { name: file, text },
      this.#templateContext(this.#vars, dialect, locals, this.#load),
    );
  }

  /**
   * What must change for `file` to give `edited`. Nothing is written. Throws as `file` does if the template is broken
   * as it stands.
   */
  async takeBack(
    text: string,
    file: Path,
    dialect: Dialect,
    edited: string,
    locals: Locals = {},
  ): Promise<TakenBack> {
    const { takeBack } = await import("../template/take_back/mod.ts");
    return takeBack({
      template: { name: file, text },
      dialect,
      varDialect: this.options.dialect,
      context: this.#templateContext(this.#vars, dialect, locals, this.#load),
      definition: (name) => Object.hasOwn(locals, name) ? undefined : this.#vars.definition(name),
      contextAfter: (changes) => {
        const vars: Vars = this.#vars.after(changes, (text, where) => this.#fill(vars, text, where));
        return this.#templateContext(vars, dialect, locals, this.#load);
      },
    }, edited);
  }
}
