/** What every reader produces: a manifest in the making, and a list of what it could not carry over. */
import type * as v from "valibot";
import type { MANIFEST } from "../source/manifest/schema.ts";
import { dialectOf } from "../source/template/dialects/mod.ts";
import { Failure } from "../system/errors.ts";
import { absolute, below, isWithin, type Path } from "../system/path.ts";
import type { TomlValue } from "../system/toml_edit.ts";

export type ManifestDraft = v.InferInput<typeof MANIFEST>;
export type PackageDraft = NonNullable<ManifestDraft["packages"]>[string];
export type ProfileDraft = NonNullable<ManifestDraft["profiles"]>[string];

export interface Omission {
  readonly file: Path;
  /** The key, or the line, in that file. */
  readonly key: string;
  readonly reason: string;
}

export class Description {
  /** Other tools place only what they are told to, so nothing is mirrored unless a reader says so. */
  readonly manifest: ManifestDraft = { mirror: false };
  /** Comments to write above tables, by their dotted name, such as `packages.vim`. */
  readonly comments = new Map<string, string>();
  readonly omissions: Omission[] = [];
  /** What the user should know or do next, such as how to choose a profile. */
  readonly notes: string[] = [];
  /** Notes that hold only on this machine, and so stay out of the manifest. */
  readonly machineNotes: string[] = [];
  /** New files of the repo that the manifest needs, with their texts. */
  readonly files = new Map<Path, string>();

  /** What belongs in this machine's config, and not in the repo: values by their keys, such as `["vars", "email"]`. */
  readonly config: [keys: readonly string[], value: TomlValue][] = [];

  /** The sources that the config names and the repo lacks. */
  readonly missingSources = new Set<Path>();

  /** `repo` is where the manifest will be written. */
  constructor(readonly repo: Path, readonly home: Path) {}

  /** Adds a package under `name`, or under a numbered form of it if that is taken. Returns the name that it got. */
  addPackage(name: string, spec: PackageDraft, comment?: string): string {
    const packages = this.manifest.packages ??= {};
    const plain = name.replace(/[^\p{L}\p{N}_.-]+/gu, "-").replace(/^[.-]+|-+$/g, "") || "files";
    let free = plain;
    for (let number = 2; Object.hasOwn(packages, free); number++) free = `${plain}-${number}`;
    const { source = this.text(name), ...rest } = spec;
    packages[free] = { source: source === free ? undefined : source, ...rest };
    if (comment) this.comments.set(`packages.${free}`, comment);
    return free;
  }

  /** Adds commands to a hook such as `after_setup`, after those that it has unless they must come `first`. */
  addHooks(
    name: string,
    commands: readonly string[],
    { first = false, profile }: { first?: boolean; profile?: ProfileDraft } = {},
  ): void {
    if (commands.length === 0) return;
    const hooks = (profile ?? this.manifest).hooks ??= {};
    const present = [hooks[name] ?? []].flat();
    const added = commands.map((command) => this.text(command));
    hooks[name] = first ? [...added, ...present] : [...present, ...added];
  }

  omit(file: Path, key: string, reason: string): void {
    const known = this.omissions.some((old) => old.file === file && old.key === key && old.reason === reason);
    if (!known) this.omissions.push({ file, key, reason });
  }

  /** Lists every key of `table` that is not among `known`, so that nothing is dropped in silence. */
  omitUnknown(file: Path, prefix: string, table: object, known: readonly string[]): void {
    for (const key of Object.keys(table)) {
      if (!known.includes(key)) this.omit(file, prefix + key, "dotfiler does not know this key");
    }
  }

  /** Text that the manifest must not read as a template: a name, a command, a var's value. */
  text(literal: string): string {
    const syntax = this.manifest.syntax ?? "jinja";
    return syntax === "jinja" && !/\{[{%]/.test(literal) ? literal : dialectOf(syntax).escape(literal);
  }

  /** A package's `source` for a path, from `base`. Undefined if that is outside the repo. */
  source(path: string, base: Path = this.repo): string | undefined {
    const whole = absolute(base, path.replace(/^~(?=\/|$)/, () => this.home));
    return isWithin(this.repo, whole) ? this.text(below(this.repo, whole) || ".") : undefined;
  }

  /** A `target` for a path that starts with `~` or `/`. With `variables`, `$NAME` in it stays a variable. */
  target(path: string, { variables = false } = {}): string {
    const fromHome = path.startsWith("/") && isWithin(this.home, absolute(this.home, path))
      ? `~${path.slice(this.home.length)}`
      : path;
    return this.text(variables ? fromHome : fromHome.replaceAll("$", "$$$$"));
  }
}

export function brokenConfig(file: Path, problem: string): Failure {
  return new Failure(
    `${file}: ${problem}`,
    "mend it so that its own tool can read it, or name another tool with --from",
  );
}
