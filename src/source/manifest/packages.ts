/** What the manifest's `[packages]` mean on this machine. */
import { Failure } from "../../system/errors.ts";
import { baseName, isWithin, parent, type Path } from "../../system/path.ts";
import { ownValue, tomlKey } from "../../system/toml.ts";
import { closest } from "../../system/words.ts";
import { unmet } from "../conditions.ts";
import type { Config } from "../config.ts";
import type { Hook, Notice } from "../entry.ts";
import { manifestFile, type PackageInfo, targetIn, type Tree } from "../layout.ts";
import { patternsOf } from "../rules.ts";
import { dialectOf } from "../template/dialects/mod.ts";
import { type CommandContext, runInRepo } from "./commands.ts";
import { NOT_IN_PROFILE, whyInactive } from "./profiles.ts";
import type { Locals } from "./renderer.ts";
import type { Manifest, PackageSpec, ProfileSpec } from "./schema.ts";
import { resolveSource } from "./targets.ts";

export interface PackageContext extends CommandContext {
  readonly home: Path;
  readonly config: Config;
  /** Packages that were named on the command line are placed even if the profile does not pick them. */
  readonly named: readonly string[];
}

/** What packages need of the rest of their manifest. A `key` names the place in it, for messages. */
interface Reading {
  readonly profiles: readonly ProfileSpec[];
  readonly notices: Notice[];
  fill(text: string, key: string): string;
  /** Undefined for one that is skipped. */
  target(text: string, key: string): Path | undefined;
  hooks(
    commands: readonly string[] | undefined,
    when: Hook["when"],
    key: string,
    name: string,
    locals: Locals,
  ): Hook[];
  recipes(spec: PackageSpec, locals: (file?: Path) => Locals, key: string): Tree["recipe"];
}

export const octalOf = (mode: string | undefined): number | undefined =>
  mode === undefined ? undefined : parseInt(mode, 8);

export class PackageReader {
  readonly #file: Path;

  constructor(
    private readonly manifest: Manifest,
    private readonly repo: Path,
    private readonly manifestContext: PackageContext,
    private readonly reading: Reading,
  ) {
    this.#file = manifestFile(repo);
  }

  #unmetTest(name: string, { if: test }: PackageSpec): string | undefined {
    if (test === undefined) return undefined;
    const command = this.reading.fill(test, `packages.${tomlKey(name)}.if`);
    return runInRepo(this.manifestContext, this.repo, command).ok ? undefined : `its test fails: ${command}`;
  }

  describe(name: string, spec: PackageSpec): PackageInfo {
    const { disk, config, named } = this.manifestContext;
    const key = `packages.${tomlKey(name)}.source`;
    let inactive = whyInactive(
      this.manifest,
      this.reading.profiles,
      name,
      spec,
      ownValue(config.packages, name),
    );
    if (inactive === NOT_IN_PROFILE && named.includes(name)) {
      inactive = undefined;
      this.reading.notices.push({
        message: `the package ${name} is ${NOT_IN_PROFILE}, so a full unpack removes it`,
        hint: `to keep it: dotfiler config set packages.${name} true`,
      });
    }
    inactive ??= this.#unmetTest(name, spec);
    const info = { name, tags: spec.tags ?? [], inactive, impossible: unmet(spec.when) !== undefined };
    try {
      return {
        ...info,
        source: resolveSource(
          disk,
          this.repo,
          this.reading.fill(spec.source ?? name, key),
          `${this.#file}: ${key}`,
        ),
      };
    } catch (error) {
      // Its source may use a var that only another profile has.
      if (inactive && error instanceof Failure) return info;
      throw error;
    }
  }

  /** None if its target is skipped. */
  trees({ name, source }: PackageInfo, sources: ReadonlySet<Path>): Tree[] {
    const { disk, home, cache } = this.manifestContext;
    const spec = this.manifest.packages![name]!;
    const key = `packages.${tomlKey(name)}.`;
    const { kind } = disk.node(source!);
    if (kind === "absent" && !cache.newSources.has(source!)) {
      const siblings = disk.node(parent(source!)).kind === "folder"
        ? disk.list(parent(source!)).map(({ name }) => name)
        : [];
      const near = closest(baseName(source!), siblings);
      throw new Failure(
        `${this.#file}: ${key}source: ${source} does not exist`,
        near
          ? `did you mean "${near}"?`
          : `add it (git keeps no empty folder and no ignored file), or set enabled = false under [${
            key.slice(0, -1)
          }]`,
      );
    }
    const target = this.reading.target(spec.target ?? "~", `${key}target`);
    if (target === undefined) return [];
    const dialect = dialectOf(spec.syntax ?? this.manifest.syntax);
    const locals = (file?: Path): Locals =>
      dialect.packageNames?.({ ...tree, targetOf: (source) => targetIn(tree, source) }, file) ?? {};
    const tree: Tree = {
      package: name,
      source: source!,
      target,
      placement: spec.mode ?? "link",
      priority: spec.priority,
      without: source === this.repo ? sources : undefined,
      ignore: patternsOf(spec.ignore, `${this.#file}: ${key}ignore`),
      linkDirs: patternsOf(spec.link_dirs, key),
      perm: octalOf(spec.perm),
      dirPerm: octalOf(spec.dir_perm),
      dotPrefix: spec.dot_prefix,
      undotted: patternsOf(spec.undotted, key),
      recipe: this.reading.recipes(spec, locals, key),
      hooks: () =>
        (["before", "after"] as const).flatMap((when) =>
          this.reading.hooks(spec[when], when, key + when, name, locals())
        ),
    };
    const intoFolder = target === home || spec.target?.endsWith("/");
    if (kind === "folder" && tree.placement === "link-dir" && isWithin(target, home)) {
      throw new Failure(
        `${this.#file}: ${key}target: the home itself cannot be a link`,
        "give the package a target of its own",
      );
    }
    if (kind === "folder" || !intoFolder) return [tree];
    // A file that is sent to a folder keeps its name there.
    return [{
      ...tree,
      target: targetIn(
        { ...tree, source: parent(source!) },
        source!,
        tree.recipe!(source!, baseName(source!))?.suffix,
      ),
    }];
  }
}
