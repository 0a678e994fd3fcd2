/** What a manifest means on this machine. */
import { Failure } from "../../system/errors.ts";
import { absolute, expand, type Path } from "../../system/path.ts";
import { tomlKey } from "../../system/toml.ts";
import { suggest } from "../../system/words.ts";
import { unmet } from "../conditions.ts";
import type { Entry, Hook, Notice } from "../entry.ts";
import type { External } from "../externals/external.ts";
import { readPins } from "../externals/lock.ts";
import { type Layout, manifestFile, type Tree } from "../layout.ts";
import { namingOf } from "../naming/mod.ts";
import type { Naming } from "../naming/naming.ts";
import { withoutRulesForTheTop } from "../rules.ts";
import type { Dialect } from "../template/dialect.ts";
import { dialectOf } from "../template/dialects/mod.ts";
import { type ExternalContext, externalOf, namedExternalOf } from "./externals.ts";
import { loadCodeFor } from "./load.ts";
import { namedRecipes } from "./named_recipes.ts";
import { octalOf, type PackageContext, PackageReader } from "./packages.ts";
import { checkProfiles, chooseProfile, hostChangeNotice, whyInactive, withIncludes } from "./profiles.ts";
import { type Prompt, promptOf, valueWithoutAnswer, whyNoAnswer } from "./prompts.ts";
import { type RecipeContext, recipesFor } from "./recipes.ts";
import { type Locals, Renderer } from "./renderer.ts";
import { type Manifest, type PackageSpec, type ProfileSpec, readManifest } from "./schema.ts";
import { namedScriptOf, scriptOf, type WantedScript } from "./scripts.ts";
import { expandVariables, type Homes, resolveSource, resolveTarget } from "./targets.ts";

export interface ManifestContext extends Homes, PackageContext {
  readonly configFile: Path;
  readonly identity: Path;
  /** From the flag, the environment or the config. */
  readonly profile?: string;
  /** Those that the host's name picked when this home was last changed. */
  readonly lastHostProfiles?: ReadonlySet<string>;
  /** Where externals are kept once they are fetched. */
  readonly externalsFolder: Path;
  /** It is being read as another machine would, so its command vars are not ours to run. */
  readonly forOtherMachine?: boolean;
}

export class ManifestReader {
  readonly profile: string | undefined;
  readonly #file: Path;
  readonly #profiles: readonly ProfileSpec[];
  readonly #renderer: Renderer;
  readonly #prompts: readonly Prompt[];
  readonly #notices: Notice[] = [];
  #naming?: Naming;

  constructor(
    private readonly manifest: Manifest,
    private readonly repo: Path,
    private readonly manifestContext: ManifestContext,
  ) {
    const file = this.#file = manifestFile(repo);
    checkProfiles(manifest, file);
    const { lastHostProfiles, forOtherMachine, cache } = manifestContext;
    const choice = chooseProfile(manifest, manifestContext.profile, lastHostProfiles);
    const profile = this.profile = choice.name;
    if (choice.byHost && !forOtherMachine) cache.hostProfiles.add(profile!);
    const hostChange = hostChangeNotice(manifest, choice, lastHostProfiles);
    if (hostChange) this.#notices.push(hostChange);
    this.#profiles = profile === undefined ? [] : withIncludes(manifest, profile, file);
    const nameOf = (spec: ProfileSpec): string =>
      Object.keys(manifest.profiles!).find((name) => manifest.profiles![name] === spec)!;
    this.#prompts = Object.entries(manifest.prompts ?? {}).map(([name, spec]) => promptOf(name, spec, file));
    this.#renderer = new Renderer({
      ...manifestContext,
      cache: forOtherMachine ? undefined : cache,
      repo,
      profile: profile ?? manifestContext.profile ?? "default",
      dialect: dialectOf(manifest.syntax),
      includePaths: (manifest.include_paths ?? []).map((path) => absolute(repo, path)),
      layers: [
        {
          where: `${file}: prompts: `,
          vars: Object.fromEntries(this.#prompts.map((prompt) => [prompt.name, valueWithoutAnswer(prompt)])),
        },
        { ...manifest, where: `${file}: `, table: { file, keys: [] } },
        ...this.#profiles.map((spec) => ({
          ...spec,
          where: `${file}: profiles.${nameOf(spec)}.`,
          table: { file, keys: ["profiles", nameOf(spec)] },
        })),
        {
          vars: this.#machineVars(),
          where: `${manifestContext.configFile}: `,
          table: { file: manifestContext.configFile, keys: [] },
        },
      ],
    });
  }

  #root(): Path {
    const { manifest: { root = "." }, repo, manifestContext: { disk } } = this;
    const folder = resolveSource(disk, repo, root, `${this.#file}: root`);
    if (disk.node(folder).kind === "folder") return folder;
    throw new Failure(`${this.#file}: root: ${folder} is not a folder`, "name a folder of the repo");
  }

  #namingOfMirror(): Naming | undefined {
    const { manifest: { names }, repo, manifestContext: { disk, home, forOtherMachine } } = this;
    const renderer = this.#renderer;
    const render = (text: string, file: Path, dialect: Dialect): string =>
      renderer.settings(text, file, dialect);
    return this.#naming ??= names &&
      namingOf(names, {
        disk,
        repo,
        home,
        forOtherMachine,
        root: this.#root(),
        vars: renderer.vars,
        render,
      });
  }

  #mirrorTree(tree: Tree, without: ReadonlySet<Path>): Tree {
    const naming = this.#namingOfMirror();
    const [context, spec] = this.#recipeInputs({});
    const recipe = naming ? namedRecipes(context, spec, naming) : recipesFor(context, spec, "");
    return {
      ...tree,
      source: naming?.root ?? this.#root(),
      without,
      naming,
      recipe,
      keepsLinks: this.manifest.keep_links,
    };
  }

  #machineVars(): Record<string, unknown> {
    const { config, configFile, cache } = this.manifestContext;
    const vars = { ...config.vars };
    for (const [name, answer] of cache.promptAnswers) if (answer !== undefined) vars[name] = answer;
    for (const prompt of this.#prompts.filter(({ name }) => Object.hasOwn(vars, name))) {
      vars[prompt.name] = whyNoAnswer(prompt, vars[prompt.name], configFile) ?? vars[prompt.name];
    }
    return vars;
  }

  /** Throws if the var is a prompt's, and the config has a value that the prompt does not allow. */
  checkAnswer(name: string): void {
    const value = this.#machineVars()[name];
    if (value instanceof Failure) throw value;
  }

  /** The prompts whose var neither the config nor the manifest gives a value on this machine. */
  openPrompts(): Prompt[] {
    const tables = [this.manifest, ...this.#profiles].flatMap((
      { vars, command_vars },
    ) => [vars, command_vars]);
    const given = [this.manifestContext.config.vars, ...tables];
    return [...this.#prompts, ...this.#namingOfMirror()?.prompts?.() ?? []].filter(({ name }) =>
      !given.some((vars) => Object.hasOwn(vars ?? {}, name))
    );
  }

  /** The prompt with the vars in its default filled in. They may be the answers to earlier ones. */
  filledIn(prompt: Prompt): Prompt {
    const { name, default: usual } = prompt;
    return typeof usual === "string" && this.#prompts.includes(prompt)
      ? { ...prompt, default: this.#fill(usual, `prompts.${tomlKey(name)}.default`) }
      : prompt;
  }

  /** A typed text as the value of a var, which is itself filled in. */
  asVarValue(typed: string): string {
    return dialectOf(this.manifest.syntax).escape(typed);
  }

  /** Those that are for this machine. */
  scripts(): WantedScript[] {
    const { manifest, repo } = this;
    const context = { ...this.manifestContext, manifest, repo, renderer: this.#renderer };
    const own = Object.entries(manifest.scripts ?? {}).filter(([, { when }]) => unmet(when) === undefined);
    return [
      ...own.map(([name, spec]) => scriptOf(context, name, spec)),
      ...this.#namingOfMirror()?.scripts?.().map((script) => namedScriptOf(context, script)) ?? [],
    ];
  }

  /** Those that are for this machine. */
  externals(): External[] {
    const { manifest, repo, manifestContext: { disk, cache, externalsFolder } } = this;
    const active = Object.entries(manifest.externals ?? {})
      .filter(([name, spec]) => whyInactive(manifest, this.#profiles, name, spec) === undefined);
    const named = Object.entries(this.#namingOfMirror()?.externals?.() ?? {});
    if (active.length + named.length === 0) return [];
    const context: ExternalContext = {
      repo,
      cache,
      cacheFolder: externalsFolder,
      pins: readPins(disk, repo),
      fill: (text, key) => this.#fill(text, key),
      target: (text, key) => this.#target(text, key),
    };
    return [
      ...named.flatMap(([name, spec]) => namedExternalOf(context, name, spec, this.#notices) ?? []),
      ...active.flatMap(([name, spec]) => externalOf(context, name, spec) ?? []),
    ];
  }

  #fill(text: string, key: string, locals?: Locals): string {
    return this.#renderer.value(text, `${this.#file}: ${key}`, locals);
  }

  #target(text: string, key: string): Path | undefined {
    const target = resolveTarget(
      this.manifestContext.disk,
      this.#fill(text, key),
      this.manifestContext,
      `${this.#file}: ${key}`,
    );
    if (!target) {
      this.#notices.push({
        message: `skipped ${key}: ${text} is outside the home, and --link-dest is given`,
      });
    }
    return target;
  }

  #hooks(
    commands: readonly string[] = [],
    when: Hook["when"],
    key: string,
    name?: string,
    locals?: Locals,
  ): Hook[] {
    return commands.map((command) => ({
      when,
      command: this.#fill(command, key, locals),
      repo: this.repo,
      package: name,
    }));
  }

  commandHooks(when: Hook["when"], command: string): Hook[] {
    const name = `${when}_${command.replaceAll("-", "_")}`;
    const commands = [this.manifest, ...this.#profiles].flatMap(({ hooks }) => hooks?.[name] ?? []);
    return this.#hooks(commands, when, `hooks.${name}`);
  }

  /** The spec comes with what the top of the manifest gives every package. */
  #recipeInputs(spec: PackageSpec, locals?: (file?: Path) => Locals): [RecipeContext, PackageSpec] {
    const { templates, suffix, syntax, skip_empty, copy, merge, block, once, secrets } = this.manifest;
    const context: RecipeContext = {
      ...this.manifestContext,
      repo: this.repo,
      secrets: secrets && { identity: this.manifestContext.identity, recipients: secrets.recipients ?? [] },
      vault: this.#renderer.vault,
      renderFile: (text, file, dialect) => this.#renderer.file(text, file, dialect, locals?.(file)),
      takeBack: (text, file, dialect, edited) =>
        this.#renderer.takeBack(text, file, dialect, edited, locals?.(file)),
      renderValue: (text, key) => this.#fill(text, key, locals?.()),
    };
    return [context, { templates, suffix, syntax, skip_empty, copy, merge, block, once, ...spec }];
  }

  #packageReader(): PackageReader {
    return new PackageReader(this.manifest, this.repo, this.manifestContext, {
      profiles: this.#profiles,
      notices: this.#notices,
      fill: (text, key) => this.#fill(text, key),
      target: (text, key) => this.#target(text, key),
      hooks: (...args) => this.#hooks(...args),
      recipes: (spec, locals, key) => recipesFor(...this.#recipeInputs(spec, locals), key),
    });
  }

  #links(): Entry[] {
    const { home } = this.manifestContext;
    return Object.entries(this.manifest.links ?? {}).flatMap(([from, text]): Entry[] => {
      const key = `links.${tomlKey(from)}`;
      const target = this.#target(from, key);
      const to = expandVariables(this.#fill(text, key), this.manifestContext, `${this.#file}: ${key}`);
      const form = {
        kind: "link",
        to: /^~(\/|$)/.test(to) ? expand(home, home, to) : to,
        isBare: true,
      } as const;
      return target ? [{ target, source: this.#file, repo: this.repo, form }] : [];
    });
  }

  /** `mirror` is the repo's layout as it would be with no manifest. */
  layout(mirror: Layout): Layout {
    const { manifest } = this;
    const reader = this.#packageReader();
    const packages = Object.entries(manifest.packages ?? {}).map(([name, spec]) =>
      reader.describe(name, spec)
    );
    const sources = new Set(packages.flatMap(({ source }) => source ?? []));
    const mirrored = manifest.mirror === false || sources.has(this.repo) ? [] : mirror.trees;
    const folders = Object.entries(manifest.folders ?? {}).flatMap(([text, mode]) => {
      const target = this.#target(text, `folders.${tomlKey(text)}`);
      return target ? [[target, octalOf(mode)!] as const] : [];
    });
    return {
      ...mirror,
      rules: this.#namingOfMirror()?.placesReadme ? withoutRulesForTheTop(mirror.rules) : mirror.rules,
      packages,
      trees: [
        ...mirrored.map((tree) => this.#mirrorTree(tree, sources)),
        ...packages.flatMap((info) => info.inactive ? [] : reader.trees(info, sources)),
      ],
      links: this.#links(),
      externals: this.externals(),
      folders: new Map(folders),
      notices: this.#notices,
    };
  }
}

/** One of several layers may lack the machine's profile, but if any has profiles, one must have that one. */
export async function readersFor(
  repos: readonly Path[],
  manifestContext: ManifestContext,
): Promise<Map<Path, ManifestReader>> {
  const manifests = repos.map((repo) => readManifest(manifestContext.disk, manifestFile(repo)));
  for (const manifest of manifests) await loadCodeFor(manifest);
  const known = manifests.flatMap(({ profiles = {} }) => Object.keys(profiles));
  const { profile } = manifestContext;
  if (profile !== undefined && known.length > 0 && ![...known, "default"].includes(profile)) {
    throw new Failure(`there is no profile "${profile}" in dotfiler.toml`, suggest(profile, known));
  }
  return new Map(
    repos.map((repo, index) => [repo, new ManifestReader(manifests[index]!, repo, manifestContext)]),
  );
}
