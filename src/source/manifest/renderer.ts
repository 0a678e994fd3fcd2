/** Templates for one repo: its vars, the names that every template has, and where includes are found. */
import { nodeBehind, tryFollow } from "../../system/disk.ts";
import { LIMITS } from "../../system/limits.ts";
import { archNames, distroNames, hostNames, osNames, userName, which } from "../../system/machine.ts";
import { absolute, expand, isWithin, parent, type Path } from "../../system/path.ts";
import { readText } from "../../system/text.ts";
import { basename, dirname } from "../template/filters.ts";
import { render, type Template, type TemplateContext } from "../template/render.ts";
import { hasTags, type Syntax } from "../template/segments.ts";
import { type CommandContext, runInRepo } from "./commands.ts";
import { DOTDROP_FACTS } from "./dotdrop_names.ts";
import { type VarLayer, Vars } from "./vars.ts";

export interface RendererOptions extends Omit<CommandContext, "cache"> {
  readonly repo: Path;
  readonly home: Path;
  readonly profile: string;
  /** That of the manifest's own strings. */
  readonly syntax: Syntax;
  readonly includePaths: readonly Path[];
  readonly layers: readonly VarLayer[];
  /** Without it, no command var is run. */
  readonly cache?: Map<string, unknown>;
}

/** Names that hold for one package or one file. */
export type Locals = Readonly<Record<string, unknown>>;

/** dotdrop's own words stay under its syntax, so that the files which it placed are still right. */
const HEADERS: Readonly<Record<Syntax, string>> = {
  jinja: "This file is made from a template by dotfiler. Edit the template, not this.",
  dotdrop: "This dotfile is managed using dotdrop",
  go: "", // It has no calls.
};

function withEnvironment(path: string): string {
  return path.replace(
    /\$(?:(\w+)|\{(\w+)\})/g,
    (whole, plain?: string, braced?: string) => Deno.env.get(plain ?? braced!) ?? whole,
  );
}

export class Renderer {
  readonly #vars: Vars;

  constructor(private readonly options: RendererOptions) {
    const { cache } = options;
    this.#vars = new Vars(
      options.layers,
      (text, where) => this.value(text, where),
      cache && ((command) => runInRepo({ ...options, cache }, options.repo, command)),
    );
    this.#vars.checkCycles(options.syntax);
  }

  #builtIn(syntax: Syntax): Record<string, () => unknown> {
    const { disk, repo, home, profile } = this.options;
    return {
      ...syntax === "dotdrop" ? DOTDROP_FACTS : {},
      profile: () => profile,
      os: () => osNames()[0],
      arch: () => archNames()[0],
      distro: () => distroNames()[0] ?? "",
      hostname: () => hostNames()[0],
      user: userName,
      home: () => home,
      repo: () => repo,
      env: () => Deno.env.toObject(),
      exists: () => (path: string) =>
        nodeBehind(disk, expand(repo, home, withEnvironment(path.replace(/^\$\{?HOME\b\}?/, "~")))).kind !==
          "absent",
      exists_in_path: () => (name: string) => which(name) !== undefined,
      header: () => (prefix = "") => prefix + HEADERS[syntax],
      basename: () => basename,
      dirname: () => dirname,
    };
  }

  #templateContext(syntax: Syntax, locals: Locals, load?: TemplateContext["load"]): TemplateContext {
    const builtIn = this.#builtIn(syntax);
    return {
      syntax,
      load,
      lookUp: (name) =>
        Object.hasOwn(locals, name)
          ? locals[name]
          : this.#vars.get(name) ?? (Object.hasOwn(builtIn, name) ? builtIn[name]!() : undefined),
      names: () => [...this.#vars.names, ...Object.keys(builtIn)],
    };
  }

  /** A string of the manifest, with its vars filled in. */
  value(text: string, where: string, locals: Locals = {}): string {
    const { syntax } = this.options;
    return hasTags(text, syntax)
      ? render({ name: where, text }, this.#templateContext(syntax, locals))
      : text;
  }

  file(text: string, file: Path, syntax: Syntax, locals: Locals = {}): string {
    const { disk, repo, includePaths } = this.options;
    const load = (name: string, from: string): Template | undefined => {
      const paths = [...includePaths, parent(from as Path), repo].map((folder) =>
        tryFollow(disk, absolute(folder, name))
      );
      const path = paths.find((path) => path && isWithin(repo, path) && disk.node(path).kind === "file");
      return path && { name: path, text: readText(disk, path, { limit: LIMITS.templateBytes })!.text };
    };
    return render({ name: file, text }, this.#templateContext(syntax, locals, load));
  }
}
