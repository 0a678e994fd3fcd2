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
import { asList, asTable, asText, isMapping, type Table } from "../../shared/values.ts";
import { asOnePackage, linkPathOfMatch, matchesOf } from "./globs.ts";
import { conditionOf } from "./shell.ts";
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
  readonly options: Table;
  /** As the manifest says it, and as it is here. */
  readonly target: string;
  readonly linkPath: Path;
  readonly condition: Pick<PackageDraft, "when" | "if">;
  omit(reason: string): void;
}

export class Links {
  readonly #claims: ListEntry[] = [];
  /** Those for `[links]`, by the name of their claim. */
  readonly #bare = new Map<string, readonly [Link, string]>();

  /** The folders that every machine links whole. */
  readonly #wholeFolders: Path[] = [];

  constructor(private readonly disk: Disk, private readonly description: Description) {}

  get targets(): string[] {
    return this.#claims.flatMap(({ targets }) => targets);
  }

  add({ file, data, defaults }: Task): void {
    const { description } = this;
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
      const linkPath = linkPathOf(description, destination);
      const path = expanded(
        description,
        asText(own.path ?? baseName(destination).replace(/^\./, ""), file, key),
      );
      const test = options.if ?? undefined;
      if (typeof linkPath !== "string") omit(linkPath.problem);
      else if (path === undefined) omit("its path uses a variable that is not set");
      else if (!["symlink", "hardlink"].includes(String(options.type ?? "symlink"))) {
        omit(`there is no type "${options.type}"`);
      } else {
        const condition = test === undefined ? {} : conditionOf(description, asText(test, file, `${key}.if`));
        const link = {
          options,
          linkPath,
          target: targetOf(description, destination, linkPath),
          condition,
          omit,
        };
        if (options.glob && hasWildcard(path)) this.#addGlob(link, path);
        else this.#addOne(link, expand(description.repo, description.home, path || "."));
      }
    }
  }

  #claim(name: string, { options }: Link, targets: readonly Path[]): void {
    this.#claims.push({ name, targets, yields: !options.relink && !options.force });
  }

  #addPackage(link: Link, source: Path, spec: PackageDraft, targets: readonly Path[]): void {
    const { description } = this;
    const whole = { source: description.source(source), target: link.target, ...spec, ...link.condition };
    this.#claim(description.addPackage(below(description.repo, source), whole), link, targets);
  }

  #addOne(link: Link, source: Path): void {
    const { disk, description } = this;
    const { repo, home } = description;
    const { options, linkPath, condition, omit } = link;
    const exists = nodeBehind(disk, source).kind !== "absent";
    const inRepo = isWithin(repo, source);
    const isHard = options.type === "hardlink";
    // The repo is often told to link itself to ~/.dotfiles, where it may be already.
    if (linkPath === source) return;
    if (isWithin(linkPath, home) || isWithin(repo, linkPath)) return omit("a link cannot be made there");
    if (inRepo && !exists && !options["ignore-missing"]) return omit(`${below(repo, source)} does not exist`);
    const isPlain = !isHard && !condition.if && !condition.when;
    if (
      isPlain && inRepo && isWithin(home, linkPath) &&
      this.#wholeFolders.some((folder) => folder !== linkPath && isWithin(folder, linkPath))
    ) {
      return this.#addThroughFolder(link, source);
    }
    if (inRepo && exists && source !== repo && !reservedName(below(repo, source))) {
      const isTree = isFolder(disk, source);
      if (isTree && isPlain) this.#wholeFolders.push(linkPath);
      if (isTree && isHard) return omit("a folder cannot be a hard link");
      return this.#addPackage(link, source, { mode: isTree ? "link-dir" : isHard ? "hardlink" : undefined }, [
        linkPath,
      ]);
    }
    if (!isPlain) {
      return omit(`only a file of the repo can have ${isHard ? "a hard link" : "a condition"}`);
    }
    if (!exists && !options["ignore-missing"]) return omit(`${abbreviate(home, source)} does not exist`);
    const to = inRepo
      ? `{{ repo }}/${description.target(below(repo, source))}`.replace(/\/$/, "")
      : description.target(source);
    const name = `link ${this.#bare.size}`;
    this.#bare.set(name, [link, to]);
    this.#claim(name, link, [linkPath]);
  }

  /** Behind a linked folder, dotbot's link lies in the repo, where no package may write. */
  #addThroughFolder({ linkPath, omit }: Link, source: Path): void {
    const { description } = this;
    const inHome = (path: Path): string => `~/${shellQuote(below(description.home, path))}`;
    const from = `"$DOTFILER_REPO_DIR"/${shellQuote(below(description.repo, source))}`;
    const command = `test -e ${inHome(linkPath)} || { mkdir -p ${
      inHome(parent(linkPath))
    } && ln -sf ${from} ${inHome(linkPath)}; }`;
    description.addHooks("after_setup", [command], { first: true });
    omit("it lies inside a linked folder, so a hook makes it, and status does not show it");
  }

  #addGlob(link: Link, pattern: string): void {
    const { disk, description } = this;
    const { repo, home } = description;
    const { options, linkPath, target } = link;
    const fromHome = (text: unknown): string => String(text).replace(/^~(?=\/)/, () => home);
    const matches = matchesOf(disk, repo, fromHome(pattern), asList(options.exclude).map(fromHome));
    const prefix = String(options.prefix ?? "");
    const paths = [...matches.found].filter(([, kept]) => kept).map(([path]) => path);
    const linkPaths = paths.map((path) => linkPathOfMatch(linkPath, matches, prefix, path));
    const spec = options.type === "hardlink" ? undefined : asOnePackage(disk, description, matches, prefix);
    if (spec) return this.#addPackage(link, matches.top, spec, linkPaths);
    link.omit(
      paths.length === 0
        ? `${pattern} matches nothing`
        : `${pattern} became its present matches; add later ones by hand`,
    );
    for (const [index, path] of paths.entries()) {
      const name = description.target(below(linkPath, linkPaths[index]!));
      this.#addOne({ ...link, linkPath: linkPaths[index]!, target: `${target}/${name}` }, path);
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
