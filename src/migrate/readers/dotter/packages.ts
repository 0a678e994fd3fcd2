/** A package of dotfiler's for each of dotter's file rules. */
import { literalPattern, reservedName } from "../../../source/rules.ts";
import { type Disk, locate, tryFollow } from "../../../system/disk.ts";
import { baseName, below, byText, child, expand, isWithin, type Path } from "../../../system/path.ts";
import type { Description, PackageDraft } from "../../description.ts";
import { claimsOf } from "../../shared/claims.ts";
import { isFile, isFolder } from "../../shared/files.ts";
import { letLastWin } from "../../shared/precedence.ts";
import { Ranking } from "../../shared/ranking.ts";
import { isRooted } from "../../shared/values.ts";
import { conditionKeys } from "./conditions.ts";
import type { FileRule } from "./config.ts";
import { contentsOf } from "./contents.ts";
import { looksLikeTemplate, type TemplateChecker } from "./templates.ts";
import { wrapFiles } from "./wrappers.ts";

/** The var in which a machine keeps the texts of its own file rules. */
const OWN_FILES = "own_files";

interface Made {
  readonly name: string;
  readonly source: Path;
  readonly targets: readonly string[];
  /** False if it is in the manifest only so that it can be switched on once it is mended. */
  readonly works: boolean;
}

export class PackageMaker {
  /** By the rule that each was made from. Undefined where none could be made. */
  readonly #made = new Map<string, Made | undefined>();

  constructor(
    private readonly disk: Disk,
    private readonly description: Description,
    private readonly checker: TemplateChecker,
    private readonly isShared: (file: Path) => boolean,
  ) {}

  /** The packages that place these rules together. They are added to the manifest if it lacks them. */
  namesFor(rules: readonly FileRule[]): string[] {
    return rules.flatMap((rule) => {
      // A rule for something inside a folder takes it away from the folder's rule.
      const inner = rules.filter(({ source }) => source !== rule.source && isWithin(rule.source, source));
      return this.#withLinkedFolders(rule, inner.map(({ source }) => below(rule.source, source)).sort(), []);
    });
  }

  /** dotter places the files behind a link to a folder one by one, which takes a package of its own here. */
  #withLinkedFolders(rule: FileRule, skipped: readonly string[], trail: readonly Path[]): string[] {
    const { disk, description: { repo } } = this;
    const real = tryFollow(disk, rule.source);
    const isEntered = (path: Path | undefined): path is Path =>
      path !== undefined && isWithin(repo, path) && !trail.includes(path);
    const linked = rule.recurses && isEntered(real)
      ? contentsOf(disk, real, skipped).linkedFolders.filter((relative) => {
        const folder = tryFollow(disk, child(real, relative));
        return isEntered(folder) && !isWithin(folder, real);
      })
      : [];
    const left = rule.recurses ? [...skipped, ...linked] : [];
    const made = this.#made.getOrInsertComputed(JSON.stringify([rule, left]), () => this.#make(rule, left));
    return [
      ...made?.works ? [made.name] : [],
      ...linked.flatMap((relative) => {
        const target = `${rule.target.replace(/\/+$/, "")}/${relative}`;
        return this.#withLinkedFolders({ ...rule, source: child(real!, relative), target }, [], [
          ...trail,
          real!,
        ]);
      }),
    ];
  }

  #whyNoPackage({ source, target }: FileRule): string | undefined {
    const { disk, description: { repo, home } } = this;
    if (!isFile(disk, source) && !isFolder(disk, source)) return "the source does not exist";
    if (!isWithin(repo, this.#realSource(source))) return "the source is outside the repo";
    const reserved = reservedName(below(repo, this.#realSource(source)));
    if (reserved) return `dotfiler never places ${reserved}`;
    if (target.startsWith("$")) return undefined;
    if (!isRooted(target)) return `the target ${target} starts with neither ~/ nor /`;
    return isWithin(repo, expand(home, home, target)) ? `the target ${target} is inside the repo` : undefined;
  }

  #realSource(source: Path): Path {
    return isFolder(this.disk, source) ? tryFollow(this.disk, source)! : locate(this.disk, source);
  }

  /** A manifest has `$NAME`, but not `${NAME:-default}`. */
  #target(text: string): string {
    return this.description.target(text.replace(/(?<=.)\/+$/, ""), { variables: true }).replace(
      /\$\{(\w+):-([^}]*)\}/g,
      (_, name: string, usual: string) => `{{first_non_empty (env_var "${name}") ${JSON.stringify(usual)}}}`,
    );
  }

  /** The text, or for a rule that only this machine has, a tag that gets it from the machine's config. */
  #kept(rule: FileRule, name: string, key: string, text: string | undefined): string | undefined {
    if (text === undefined || this.isShared(rule.file)) return text;
    this.description.config.push([["vars", OWN_FILES, name, key], text]);
    return `{{${OWN_FILES}.[${name}].${key}}}`;
  }

  /** Its files, which of them are templates, and those that are left out because they cannot be rendered. */
  #sorted(
    rule: FileRule,
    skipped: readonly string[],
  ): Record<"files" | "templates" | "broken", Map<string, Path>> {
    const { disk, description, checker } = this;
    const files = new Map(rule.recurses ? contentsOf(disk, rule.source, skipped).files : []);
    const [templates, broken] = [new Map<string, Path>(), new Map<string, Path>()];
    for (const [relative, file] of rule.type === "symbolic" ? [] : files) {
      if (rule.type === "automatic" && !looksLikeTemplate(disk, file)) continue;
      templates.set(relative, file);
      const problem = checker.problemInFile(file, rule.package);
      if (problem === undefined) continue;
      description.omit(file, "this template is not placed", problem);
      broken.set(relative, file);
      files.delete(relative);
    }
    return { files, templates, broken };
  }

  #whyOff(rule: FileRule): string | undefined {
    const { owner, condition, prepend = "", append = "" } = rule;
    if (owner !== undefined) return `it is for the owner ${owner}, and dotfiler never calls sudo`;
    return this.checker.problemIn(conditionKeys(condition).if ?? "", rule.package) ??
      this.checker.problemIn(prepend + append, rule.package);
  }

  #make(rule: FileRule, skipped: readonly string[]): Made | undefined {
    const { disk, description, description: { repo, home, manifest } } = this;
    const refusal = this.#whyNoPackage(rule);
    if (refusal) {
      description.omit(rule.file, rule.key, refusal);
      return undefined;
    }
    const source = this.#realSource(rule.source);
    const inFolder = isFolder(disk, source);
    const { files, templates, broken } = this.#sorted(rule, skipped);
    const mode = inFolder && !rule.recurses ? "link-dir" : undefined;
    const ignore = inFolder ? [...skipped, ...broken.keys()].map(literalPattern) : [];
    const target = expand(home, home, rule.target.replace(/^\$(HOME\b|\{HOME\})/, "~"));
    const { claims, rules, problems } = claimsOf(disk, repo, source, target, { mode, ignore });
    for (const problem of problems) description.omit(rule.file, rule.key, problem);

    const name = description.addPackage(this.#nameFor(rule), { source: description.source(source) });
    const around = {
      source,
      prepend: this.#kept(rule, name, "prepend", rule.prepend),
      append: this.#kept(rule, name, "append", rule.append),
    };
    const spec: PackageDraft = {
      target: this.#kept(rule, name, "target", this.#target(rule.target)),
      mode,
      ignore: [...ignore, ...rules],
      templates: rule.type === "template" ? ["*"] : [...templates.keys()].map(literalPattern),
      ...conditionKeys(rule.condition),
      ...around.prepend || around.append
        ? wrapFiles(disk, description, name, around, inFolder ? files : templates)
        : {},
    };
    Object.assign(manifest.packages![name]!, spec);

    const problem = this.#whyOff(rule);
    if (problem) description.omit(rule.file, rule.key, `${problem}, so the package ${name} is switched off`);
    return { name, source, targets: [...claims], works: !problem && (inFolder || broken.size === 0) };
  }

  /** Its source's name, with that of its package or its config file where several rules may have that source. */
  #nameFor({ source, file, package: owner }: FileRule): string {
    const path = below(this.description.repo, source) || "home";
    if (baseName(file) !== "global.toml") return `${path}-${baseName(file).replace(/\.toml$/, "")}`;
    const isTaken = this.#made.values().some((made) => made?.source === source);
    return isTaken ? `${path}-${owner}` : path;
  }

  /** Of two sources with one target, dotter places the one whose name comes first. An override beats its original. */
  rank(): void {
    const ranking = new Ranking();
    const made = [...this.#made.values()].filter((one) => one !== undefined);
    letLastWin(ranking, made.toSorted((a, b) => byText(b.source, a.source)));
    ranking.raiseWinners(this.description);
  }
}
