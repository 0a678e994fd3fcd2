/** A config with all that it imports, as one profile sees it. Which definition wins follows dotdrop 1.12. */
import { dotdropDialect } from "../../../source/template/dialects/dotdrop.ts";
import { abbreviate, below, expand, isWithin, parent, type Path } from "../../../system/path.ts";
import { brokenConfig } from "../../description.ts";
import { attempt } from "../../shared/attempt.ts";
import { isFile } from "../../shared/files.ts";
import { glob } from "../../shared/python_glob.ts";
import { asText, type Table } from "../../shared/values.ts";
import { blockOf, readDocument, textsOf } from "./documents.ts";
import { DECODE_KEYS, ENCODE_KEYS, listUncarried } from "./keys.ts";
import { type Reading, rendererFor } from "./reading.ts";
import { merged, readBlock, type Variables, without } from "./variables.ts";

export interface Dotfile {
  readonly file: Path;
  readonly spec: Table;
  /** Those of its own file, which give its defaults. */
  readonly settings: Table;
}

export interface Profile {
  readonly file: Path;
  readonly dotfiles: string[];
  readonly include: string[];
  readonly actions: string[];
  readonly variables: Table;
  readonly dynvariables: Table;
}

export interface Command {
  readonly file: Path;
  readonly text: string;
  readonly pre?: boolean;
}

export interface Config {
  readonly file: Path;
  readonly settings: Table;
  readonly dotfiles: Map<string, Dotfile>;
  readonly profiles: Map<string, Profile>;
  readonly actions: Map<string, Command>;
  readonly decoders: Map<string, Command>;
  readonly encoders: Map<string, Command>;
  /** The names that dotdrop would ask the user for. */
  readonly asked: string[];
  /** Files of Python functions and filters. */
  readonly plugins: Path[];
  variables: Variables;
}

/** A profile and all that it includes: `own first` is the order of dotfiles and actions, `own last` that of variables. */
export function family(
  config: Config,
  name: string,
  order: "own first" | "own last",
  trail: readonly string[] = [],
): Profile[] {
  const profile = config.profiles.get(name);
  if (profile === undefined) return [];
  if (trail.includes(name)) {
    throw brokenConfig(profile.file, `profiles.${name}.include: a cycle: ${[...trail, name].join(" -> ")}`);
  }
  const included = profile.include.flatMap((inner) => family(config, inner, order, [...trail, name]));
  return order === "own first" ? [profile, ...included] : [...included, profile];
}

function commandsIn(table: unknown, file: Path, key: string, pre = false): [string, Command][] {
  return Object.entries(blockOf(table, file, key)).flatMap(([name, value]): [string, Command][] =>
    key === "actions" && (name === "pre" || name === "post")
      ? commandsIn(value, file, `${key}.${name}`, name === "pre")
      : [[name, { file, text: asText(value, file, `${key}.${name}`), pre }]]
  );
}

function addMissing<Value>(into: Map<string, Value>, from: ReadonlyMap<string, Value>): void {
  for (const [key, value] of from) if (!into.has(key)) into.set(key, value);
}

class Loader {
  readonly config: Config;
  readonly #document: Table;

  /** `alsoProfiles` are those that the importing config's profile includes. */
  constructor(
    private readonly reading: Reading,
    private readonly file: Path,
    private readonly alsoProfiles: readonly string[],
    private readonly trail: readonly Path[],
  ) {
    const document = this.#document = this.#read(file);
    const settings = blockOf(document.config, file, "config");
    const commands = (keys: readonly string[]): Map<string, Command> =>
      new Map(keys.flatMap((key) => commandsIn(document[key], file, key)));
    this.config = {
      file,
      settings,
      dotfiles: new Map(this.#entries("dotfiles").map(([key, spec]) => [key, { file, spec, settings }])),
      profiles: new Map(),
      actions: commands(["actions"]),
      decoders: commands(DECODE_KEYS),
      encoders: commands(ENCODE_KEYS),
      asked: Object.keys(blockOf(document.uservariables, file, "uservariables")),
      plugins: ["func_file", "filter_file"].flatMap((key) => textsOf(settings[key], file, `config.${key}`))
        .map((path) => this.#path(path)),
      variables: new Map(),
    };
    listUncarried(reading.description, file, document);
  }

  #read(file: Path): Table {
    return this.reading.documents.getOrInsertComputed(file, () => readDocument(this.reading.disk, file));
  }

  #path(text: string): Path {
    return expand(parent(this.file), this.reading.description.home, text);
  }

  #entries(key: string): [string, Table][] {
    return Object.entries(blockOf(this.#document[key], this.file, key)).map((
      [name, spec],
    ) => [name, blockOf(spec, this.file, `${key}.${name}`)]);
  }

  #variablesIn(table: Table, file: Path, prefix = ""): [plain: Table, dynamic: Table] {
    const plain = blockOf(table.variables, file, `${prefix}variables`);
    for (const name of Object.keys(plain).filter((name) => plain[name] === null)) {
      this.reading.description.omit(
        file,
        `${prefix}variables.${name}`,
        "TOML has no null, so it is empty text",
      );
    }
    return [plain, blockOf(table.dynvariables, file, `${prefix}dynvariables`)];
  }

  /** dotdrop's names for its own paths, in a form that holds wherever the repo is cloned. */
  #ownPaths(): Variables {
    const { repo, home } = this.reading.description;
    const portable = (path: Path): string =>
      isWithin(repo, path)
        ? `{{@@ repo @@}}/${below(repo, path)}`.replace(/\/$/, "")
        : abbreviate(home, path).replace(/^~/, "{{@@ home @@}}");
    const { dotpath = "dotfiles", workdir = "~/.config/dotdrop" } = this.config.settings;
    return readBlock(new Map(), {
      _dotdrop_dotpath: portable(this.#path(String(dotpath))),
      _dotdrop_cfgpath: portable(this.file),
      _dotdrop_workdir: portable(this.#path(String(workdir))),
    });
  }

  /** A list with its tags filled in. An item that cannot be is listed, and left out. */
  #filled(value: unknown, key: string): string[] {
    const { reading, file } = this;
    return textsOf(value, file, key).flatMap((text) => {
      if (!dotdropDialect.hasTags(text)) return [text];
      const filled = attempt(() => rendererFor(reading, this.config.variables).value(text, text));
      if (typeof filled === "string") return [filled];
      if (reading.profile !== undefined) {
        reading.description.omit(file, key, `cannot tell what ${text} names: ${filled.message}`);
      }
      return [];
    });
  }

  #imports(value: unknown, key: string): Path[] {
    const { disk, description, profile } = this.reading;
    const isTemplated = dotdropDialect.hasTags(JSON.stringify(value ?? ""));
    return this.#filled(value, key).flatMap((text) => {
      const path = this.#path(text.replace(/:optional$/, ""));
      const found = (/[*?]/.test(text) ? glob(disk, parent(this.file), path) : [path]).filter((path) =>
        isFile(disk, path)
      );
      if (found.length === 0 && (profile !== undefined || !isTemplated)) {
        description.omit(this.file, key, `${text} does not exist here`);
      }
      return found;
    });
  }

  #profileVariables(names: readonly string[]): Variables {
    const { config } = this;
    const members = names.flatMap((name) => family(config, name, "own last"));
    const gather = (key: "variables" | "dynvariables"): Table =>
      Object.assign({}, ...members.map((member) => member[key]));
    const plain = readBlock(config.variables, gather("variables"));
    return merged(plain, readBlock(merged(config.variables, plain), {}, gather("dynvariables")));
  }

  #addProfiles(): void {
    const { file } = this;
    for (const [name, spec] of this.#entries("profiles")) {
      const key = `profiles.${name}.`;
      const [variables, dynvariables] = this.#variablesIn(spec, file, key);
      this.config.profiles.set(name, {
        file,
        dotfiles: textsOf(spec.dotfiles, file, `${key}dotfiles`),
        include: this.#filled(spec.include, `${key}include`),
        actions: textsOf(spec.actions, file, `${key}actions`),
        variables,
        dynvariables,
      });
    }
  }

  #importDotfileLists(names: readonly string[]): void {
    const { config } = this;
    const inUse = names.flatMap((name) => family(config, name, "own first"));
    for (const [name, spec] of this.#entries("profiles")) {
      const profile = config.profiles.get(name)!;
      if (!inUse.includes(profile) && dotdropDialect.hasTags(JSON.stringify(spec.import ?? ""))) continue;
      for (const path of this.#imports(spec.import, `profiles.${name}.import`)) {
        profile.dotfiles.unshift(...textsOf(this.#read(path).dotfiles, path, "dotfiles"));
      }
    }
  }

  #merge(imported: Config): void {
    const { config } = this;
    addMissing(config.dotfiles, imported.dotfiles);
    for (const key of ["actions", "decoders", "encoders"] as const) addMissing(config[key], imported[key]);
    config.asked.push(...imported.asked);
    config.plugins.push(...imported.plugins);
    for (const [name, theirs] of imported.profiles) {
      const ours = config.profiles.get(name);
      config.profiles.set(
        name,
        !ours ? theirs : {
          file: ours.file,
          dotfiles: [...theirs.dotfiles, ...ours.dotfiles],
          include: [...theirs.include, ...ours.include],
          actions: [...theirs.actions, ...ours.actions],
          variables: { ...theirs.variables, ...ours.variables },
          dynvariables: { ...theirs.dynvariables, ...ours.dynvariables },
        },
      );
    }
  }

  load(): Config {
    const { config, file, reading } = this;
    const { settings } = config;
    const paths = this.#ownPaths();
    config.variables = merged(readBlock(paths, ...this.#variablesIn(this.#document, file)), paths);
    this.#addProfiles();
    const own = reading.profile === undefined ? [] : [reading.profile];
    const names = [...own, ...this.alsoProfiles];
    const ofProfile = this.#profileVariables(names);
    config.variables = merged(config.variables, ofProfile);

    const [variableFiles, actionFiles, configFiles] = ["variables", "actions", "configs"].map((kind) =>
      this.#imports(settings[`import_${kind}`], `config.import_${kind}`)
    );
    this.#importDotfileLists(names);
    for (const path of variableFiles!) {
      const imported = readBlock(paths, ...this.#variablesIn(this.#read(path), path));
      config.variables = merged(config.variables, without(imported, config.variables));
    }
    for (const path of actionFiles!) {
      for (const [name, action] of commandsIn(this.#read(path).actions, path, "actions")) {
        config.actions.set(name, action);
      }
    }
    const included = [
      ...this.alsoProfiles,
      ...own.flatMap((name) => config.profiles.get(name)?.include ?? []),
    ];
    for (const path of configFiles!) {
      const trail = [...this.trail, file];
      if (trail.includes(path)) throw brokenConfig(file, `config.import_configs: ${path} imports itself`);
      const imported = new Loader(reading, path, included, trail).load();
      this.#merge(imported);
      config.variables = merged(config.variables, without(imported.variables, merged(ofProfile, paths)));
    }
    config.variables = merged(config.variables, without(this.#profileVariables(names), config.variables));
    for (const { dotfiles } of config.profiles.values()) {
      if (dotfiles.includes("ALL")) dotfiles.splice(0, Infinity, ...config.dotfiles.keys());
    }
    return config;
  }
}

export function loadConfig(reading: Reading, file: Path): Config {
  return new Loader(reading, file, [], []).load();
}
