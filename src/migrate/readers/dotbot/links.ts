/** dotbot's `link`: packages for what is in the repo, and `[links]` for the rest. */
import { reservedName } from "../../../source/rules.ts";
import { type Disk, nodeBehind } from "../../../system/disk.ts";
import { abbreviate, baseName, below, expand, isWithin, parent, type Path } from "../../../system/path.ts";
import { shellQuote } from "../../../system/words.ts";
import type { Description, PackageDraft } from "../../description.ts";
import { isFolder } from "../../shared/files.ts";
import { letLastWin, type ListEntry } from "../../shared/precedence.ts";
import { hasWildcard } from "../../shared/python_glob.ts";
import { Ranking } from "../../shared/ranking.ts";
import { isInEmptySubmodule, onceItExists } from "../../shared/submodules.ts";
import { asList, asTable, asText, isMapping, type Table } from "../../shared/values.ts";
import { asOnePackage, linkPathOfMatch, matchesOf } from "./globs.ts";
import { type Condition, conditionOf, pathTestOf, shellPath } from "./shell.ts";
import { expanded, linkPathOf, targetOf, type Task } from "./task.ts";

const OPTIONS =
  "path type create relink force backup relative canonicalize canonicalize-path if ignore-missing glob exclude prefix"
    .split(" ");

/** Options that a manifest cannot follow, at the value that asks for it. */
const UNFOLLOWED: readonly (readonly [option: string, value: boolean, reason: string])[] = [
  ["force", true, "dotfiler asks before it replaces a file; -y backs it up and goes on"],
  ["relative", true, "new links are made with absolute paths; relative ones that are there stay"],
  ["canonicalize", false, "links lead to the repo's real path"],
  ["canonicalize-path", false, "links lead to the repo's real path"],
];

interface Link {
  readonly task: Task;
  readonly options: Table;
  /** As the manifest says it, and as it is here. */
  readonly target: string;
  readonly linkPath: Path;
  readonly condition: Condition;
  omit(reason: string): void;
}

/** A link's source as it is written. With none, it is the target's name without its dot. */
export function sourceOf(destination: string, given: unknown): unknown {
  return (isMapping(given) ? given.path : given) ?? baseName(destination).replace(/^\./, "");
}

export class Links {
  readonly #claims: ListEntry[] = [];
  /** Those for `[links]`, by the name of their claim. */
  readonly #bare = new Map<string, readonly [Link, string]>();

  /** What has been linked or created so far with no condition, and for which profile. */
  readonly #made: { path: Path; isLinkedFolder?: boolean; profile: Task["profile"] }[] = [];

  constructor(private readonly disk: Disk, private readonly description: Description) {}

  get targets(): string[] {
    return this.#claims.flatMap(({ targets }) => targets);
  }

  /** Tells of a folder that `create` makes, which a later `if` may ask about. */
  noteFolder({ profile }: Task, path: Path): void {
    this.#made.push({ path, profile });
  }

  #madeFor(task: Task): { path: Path; isLinkedFolder?: boolean }[] {
    return this.#made.filter(({ profile }) => profile === undefined || profile === task.profile);
  }

  /**
   * Undefined if it never holds. dotbot tests between its steps and dotfiler before any, so a test for something that an
   * earlier step makes is settled here.
   */
  #condition(task: Task, test: string): Condition | undefined {
    const asked = pathTestOf(test);
    const wanted = asked && linkPathOf(task, asked.path);
    const isMade = typeof wanted === "string" &&
      this.#madeFor(task).some(({ path }) => isWithin(wanted, path));
    if (!isMade) return conditionOf(test);
    return asked!.mustExist ? {} : undefined;
  }

  add(task: Task): void {
    const { description } = this;
    const { file, base, data, defaults } = task;
    const check = (prefix: string, options: Table): void => {
      description.omitUnknown(file, prefix, options, OPTIONS);
      for (const [option, value, reason] of UNFOLLOWED) {
        if (options[option] === value) description.omit(file, prefix + option, reason);
      }
    };
    check("defaults.link.", defaults);
    for (const [text, given] of Object.entries(asTable(data, file, "link"))) {
      // YAML reads a bare ~ as null, which becomes an empty key.
      const destination = text || "~";
      const key = `link.${destination}`;
      const own = isMapping(given) ? given : { path: given };
      check(`${key}.`, own);
      const options = { ...defaults, ...own };
      const omit = (reason: string): void => description.omit(file, key, reason);
      const linkPath = linkPathOf(task, destination);
      const path = expanded(description, asText(sourceOf(destination, given), file, key));
      const test = options.if ?? undefined;
      const condition = test === undefined ? {} : this.#condition(task, asText(test, file, `${key}.if`));
      if (typeof linkPath !== "string") omit(linkPath.problem);
      else if (!condition) omit("its test never passes, since an earlier step makes that path");
      else if (path === undefined) omit("its path uses a variable that is not set");
      else if (!["symlink", "hardlink"].includes(String(options.type ?? "symlink"))) {
        omit(`there is no type "${options.type}"`);
      } else {
        const link = {
          task,
          options,
          linkPath,
          target: targetOf(description, destination, linkPath),
          condition,
          omit,
        };
        if (options.glob && hasWildcard(path)) this.#addGlob(link, path);
        else this.#addOne(link, expand(base, description.home, path || "."));
      }
    }
  }

  #claim(name: string, { options }: Link, targets: readonly Path[]): void {
    this.#claims.push({ name, targets, yields: !options.relink && !options.force });
  }

  /** `links` has the source of each link that the package makes. */
  #addPackage(link: Link, source: Path, spec: PackageDraft, links: ReadonlyMap<Path, Path>): void {
    const { description } = this;
    const { when, test } = link.condition;
    const [first] = links;
    // A test that fails takes a package out of the home, while dotbot leaves a link that it has made.
    const keeps = first
      ? `test ${first.map((path) => shellPath(description, path)).join(" -ef ")} && exit; `
      : "";
    const tests = [spec.if && `${spec.if} || exit; `, test && description.text(keeps + test)];
    const name = description.addPackage(below(description.repo, source), {
      source: description.source(source),
      target: link.target,
      ...spec,
      when,
      if: test ? tests.join("") : spec.if,
    });
    link.task.profile?.packages.push(name);
    this.#claim(name, link, [...links.keys()]);
  }

  /** A source that a submodule or an earlier shell command may bring is placed once it is there. */
  #addMissing(link: Link, source: Path): void {
    const { disk, description } = this;
    const { repo, manifest } = description;
    const isInSubmodule = isInEmptySubmodule(disk, repo, source);
    const mayCome = !reservedName(below(repo, source)) &&
      (isInSubmodule || [manifest, link.task.profile].some((owner) => owner?.hooks));
    if (!isInSubmodule) {
      if (!link.task.profile) description.missingSources.add(source);
      link.omit(`${below(repo, source)} does not exist${mayCome ? ", and is placed once it does" : ""}`);
    }
    if (!mayCome) return;
    const mode = link.options.type === "hardlink" ? "hardlink" : "link-dir";
    const links = new Map([[link.linkPath, source]]);
    this.#addPackage(link, source, { mode, ...onceItExists(description, source) }, links);
  }

  #addOne(link: Link, source: Path): void {
    const { disk, description } = this;
    const { repo, home } = description;
    const { task, options, linkPath, condition, omit } = link;
    const exists = nodeBehind(disk, source).kind !== "absent";
    const inRepo = isWithin(repo, source);
    const isHard = options.type === "hardlink";
    // The repo is often told to link itself to ~/.dotfiles, where it may be already.
    if (linkPath === source) return;
    if (isWithin(linkPath, home) || isWithin(repo, linkPath)) return omit("a link cannot be made there");
    if (inRepo && !exists && !options["ignore-missing"]) return this.#addMissing(link, source);
    const isPlain = !isHard && !condition.test && !condition.when;
    if (
      isPlain && inRepo && isWithin(home, linkPath) &&
      this.#madeFor(task).some(({ path, isLinkedFolder }) =>
        isLinkedFolder && path !== linkPath && isWithin(path, linkPath)
      )
    ) {
      // There dotbot's link lies in the repo, where no package may write.
      return this.#addAsHook(link, source, "it lies inside a linked folder");
    }
    if (inRepo && exists && source !== repo && !reservedName(below(repo, source))) {
      const isTree = isFolder(disk, source);
      if (isPlain) this.#made.push({ path: linkPath, isLinkedFolder: isTree, profile: task.profile });
      if (isTree && isHard) return omit("a folder cannot be a hard link");
      const mode = isTree ? "link-dir" : isHard ? "hardlink" : undefined;
      return this.#addPackage(link, source, { mode }, new Map([[linkPath, source]]));
    }
    if (!isPlain) {
      return omit(`only a file of the repo can have ${isHard ? "a hard link" : "a condition"}`);
    }
    if (!exists && !options["ignore-missing"]) return omit(`${abbreviate(home, source)} does not exist`);
    if (task.profile) return this.#addAsHook(link, source, "[links] is for every machine");
    const to = inRepo
      ? `{{ repo }}/${description.target(below(repo, source))}`.replace(/\/$/, "")
      : description.target(source);
    const name = `link ${this.#bare.size}`;
    this.#bare.set(name, [link, to]);
    this.#claim(name, link, [linkPath]);
  }

  #addAsHook({ task: { profile }, linkPath, omit }: Link, source: Path, why: string): void {
    const { description } = this;
    const [folder, path] = [shellPath(description, parent(linkPath)), shellPath(description, linkPath)];
    const from = isWithin(description.repo, source)
      ? `"$DOTFILER_REPO_DIR"/${shellQuote(below(description.repo, source))}`
      : shellPath(description, source);
    const command = `test -e ${path} || { mkdir -p ${folder} && ln -sf ${from} ${path}; }`;
    description.addHooks("after_setup", [command], { first: true, profile });
    omit(`${why}, so a hook makes it, and status does not show it`);
  }

  #addGlob(link: Link, pattern: string): void {
    const { disk, description } = this;
    const { home } = description;
    const { task: { base }, options, linkPath, target } = link;
    const fromHome = (text: unknown): string => String(text).replace(/^~(?=\/)/, () => home);
    const matches = matchesOf(disk, base, fromHome(pattern), asList(options.exclude).map(fromHome));
    const prefix = String(options.prefix ?? "");
    const paths = [...matches.found].filter(([, kept]) => kept).map(([path]) => path);
    const linkPaths = paths.map((path) => linkPathOfMatch(linkPath, matches, prefix, path));
    const spec = options.type === "hardlink" ? undefined : asOnePackage(disk, description, matches, prefix);
    const links = new Map(linkPaths.map((linkPath, index) => [linkPath, paths[index]!]));
    if (spec) return this.#addPackage(link, matches.top, spec, links);
    link.omit(
      paths.length === 0
        ? `${pattern} matches nothing`
        : `${pattern} became its present matches; add later ones by hand`,
    );
    for (const [path, source] of links) {
      const name = description.target(below(linkPath, path));
      this.#addOne({ ...link, linkPath: path, target: `${target}/${name}` }, source);
    }
  }

  /** Settles overlaps as dotbot's order did. */
  finish(): void {
    const { manifest } = this.description;
    const ranking = new Ranking();
    letLastWin(ranking, this.#claims);
    ranking.raiseWinners(this.description);
    for (const [name, [link, to]] of this.#bare) {
      // [links] has no priorities.
      if (ranking.winsAnywhere(name)) link.omit("another link has that place, or a folder above it");
      else (manifest.links ??= {})[link.target] = to;
    }
  }
}
