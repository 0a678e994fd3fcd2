/** Who gets what: a profile for each package and each shared config, and the config of this machine. */
import type { Disk } from "../../../system/disk.ts";
import { Failure } from "../../../system/errors.ts";
import { hostNames } from "../../../system/machine.ts";
import { baseName, below, type Path } from "../../../system/path.ts";
import { mergedTables } from "../../../system/toml.ts";
import type { TomlValue } from "../../../system/toml_edit.ts";
import { shellQuote } from "../../../system/words.ts";
import type { Description, ProfileDraft } from "../../description.ts";
import { attempt } from "../../shared/attempt.ts";
import type { ConfigReader } from "./config.ts";
import { otherConfigs, picksPackages } from "./config_files.ts";
import { PackageMaker } from "./packages.ts";
import { select, type Selection, selectOnly } from "./selection.ts";
import type { TemplateChecker } from "./templates.ts";
import { Variables } from "./variables.ts";

/** A selection, with the packages of dotfiler's that place it. */
interface Choice extends Selection {
  readonly names: readonly string[];
}

const stemOf = (file: Path): string => baseName(file).replace(/\.toml$/, "");

/** With a bare name, a package called `default`, or called like a host, would be picked unasked. */
const profileFor = (name: string): string => `with-${name}`;

export class Machines {
  readonly #maker: PackageMaker;
  /** By the name of dotter's package. */
  readonly #alone = new Map<string, Choice>();
  /** By the config file that picks it. */
  readonly #hosts = new Map<Path, Choice>();
  /** The variables of each file that is there to be included. */
  readonly #includes = new Map<Path, Selection["variables"]>();

  constructor(
    private readonly disk: Disk,
    private readonly description: Description,
    private readonly configs: ConfigReader,
    private readonly checker: TemplateChecker,
    private readonly isShared: (file: Path) => boolean,
  ) {
    this.#maker = new PackageMaker(disk, description, checker, isShared);
  }

  #choice(selection: Selection): Choice {
    return { ...selection, names: this.#maker.namesFor(selection.files) };
  }

  /** A mistake in what only other machines use must not stop this one. */
  #unlessBroken(file: Path, key: string, work: () => void): void {
    const result = attempt(work);
    if (result instanceof Failure) {
      this.description.omit(file, key, result.message.replaceAll(`${this.description.repo}/`, ""));
    }
  }

  #readPackages(): void {
    const { configs: { global }, description: { manifest } } = this;
    for (const [name, { files }] of global.packages) {
      for (const made of this.#maker.namesFor(files.filter(({ target }) => target !== ""))) {
        manifest.packages![made]!.tags = [name];
      }
    }
    for (const name of global.packages.keys()) {
      this.#unlessBroken(
        global.file,
        name,
        () => this.#alone.set(name, this.#choice(selectOnly(global, [name]))),
      );
    }
  }

  #readShared(file: Path): void {
    const { configs } = this;
    if (!picksPackages(this.disk, file)) {
      const included = configs.included(file);
      for (const name of included.keys()) this.#choice(selectOnly(configs.global, [name], [included]));
      this.#includes.set(file, mergedTables([...included.values()].map(({ variables }) => variables)));
    } else if (this.#hosts.keys().some((other) => stemOf(other) === stemOf(file))) {
      this.description.omit(file, "its name", "another config has it too, so run migrate on that machine");
    } else if (configs.includesOf(file).every(this.isShared)) {
      this.#hosts.set(file, this.#choice(select(configs.global, configs.local(file))));
    } else {
      this.description.omit(
        file,
        "includes",
        "git does not track one of them, so run migrate on that machine",
      );
    }
  }

  /** A tag stands for the packages that have it, where all of them are picked. */
  #picking({ names, packages }: Choice): ProfileDraft {
    const specs = Object.entries(this.description.manifest.packages ?? {});
    const tagged = (tag: string): string[] =>
      specs.filter(([, { tags, enabled }]) => tags?.includes(tag) && enabled !== false).map(([name]) => name);
    const tags = packages.filter((tag) =>
      tagged(tag).length > 0 && tagged(tag).every((name) => names.includes(name))
    );
    const covered = new Set(tags.flatMap(tagged));
    return { tags, packages: names.filter((name) => !covered.has(name)) };
  }

  #addProfiles(variables: Variables): void {
    const { manifest, comments, repo } = this.description;
    const choices = new Map([
      ...[...this.#alone].map(([name, choice]) => [profileFor(name), choice] as const),
      ...[...this.#hosts].map(([file, choice]) => [stemOf(file), choice] as const),
    ]);
    // A package that no profile picks would be placed everywhere.
    const picked = new Set([...choices.values()].flatMap(({ names }) => names));
    for (const [name, spec] of Object.entries(manifest.packages ?? {})) {
      if (!picked.has(name)) spec.enabled = false;
    }
    const profiles = manifest.profiles ??= {};
    for (const [name, choice] of choices) {
      profiles[name] = { ...this.#picking(choice), vars: variables.beyondShared(choice) };
    }
    for (const [file, own] of this.#includes) {
      if (Object.keys(own).length === 0) continue;
      const name = `vars-of-${stemOf(file)}`;
      const whole = Object.entries(
        mergedTables([manifest.vars ?? {}, variables.literal(Object.entries(own))]),
      );
      profiles[name] = { vars: Object.fromEntries(whole.filter(([key]) => Object.hasOwn(own, key))) };
      comments.set(`profiles.${name}`, `From ${below(repo, file)}. Another profile can include it.`);
    }
    if (this.#hosts.size > 0) profiles.default ??= {};
  }

  #configure(choice: Choice, variables: Variables): void {
    const { config } = this.description;
    const hosts = hostNames().map((name) => name.toLowerCase());
    // local.toml outranks a config that is named like the host.
    if (this.#hosts.keys().some((file) => hosts.includes(stemOf(file).toLowerCase()))) {
      config.push([["profile"], "default"]);
    }
    for (const name of choice.names) config.push([["packages", name], true]);
    for (const [name, value] of Object.entries(variables.beyondShared(choice))) {
      config.push([["vars", name], value as TomlValue]);
    }
  }

  #explainHowToPick(): void {
    const profiles = [...this.#hosts.keys().map(stemOf), ...this.#alone.keys().map(profileFor)];
    const [first] = this.#alone.keys();
    if (first === undefined) return;
    this.description.machineNotes.push(
      "This machine has no .dotter/local.toml, so no package is picked yet.",
      `To pick some, write a line such as packages = [${
        JSON.stringify(first)
      }] in that file, and run dotfiler migrate again.`,
      `Or pick one profile: dotfiler config set profile ${shellQuote(profiles[0]!)}`,
      `The profiles are: ${profiles.join(", ")}`,
    );
  }

  /** `own` is the config that dotter would use on this machine. */
  describe(own: Path | undefined): void {
    const { disk, description, configs, checker } = this;
    this.#readPackages();
    for (const file of otherConfigs(disk, description.repo).filter(this.isShared)) {
      this.#unlessBroken(file, "the whole file", () => this.#readShared(file));
    }
    const mine = own && this.#choice(select(configs.global, configs.local(own)));
    this.#maker.rank();

    const variables = new Variables(description, configs.global, this.#alone, checker.uses);
    description.manifest.vars = variables.shared();
    this.#addProfiles(variables);
    if (!own || !mine) this.#explainHowToPick();
    else if (this.#hosts.has(own)) description.config.push([["profile"], stemOf(own)]);
    else this.#configure(mine, variables);
  }
}
