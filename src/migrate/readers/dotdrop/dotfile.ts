/** One dotfile as a package, for one profile. */
import type { Renderer } from "../../../source/manifest/renderer.ts";
import { NeedsCommand } from "../../../source/manifest/vars.ts";
import { reservedName } from "../../../source/rules.ts";
import { dotdropDialect } from "../../../source/template/dialects/dotdrop.ts";
import { nodeBehind } from "../../../system/disk.ts";
import type { Failure } from "../../../system/errors.ts";
import { absolute, below, child, expand, isWithin, parent, type Path, rebase } from "../../../system/path.ts";
import type { PackageDraft } from "../../description.ts";
import { attempt } from "../../shared/attempt.ts";
import { childrenOf, glance, isExecutable, isFolder } from "../../shared/files.ts";
import { ignoreRulesFor } from "../../shared/patterns.ts";
import { isInEmptySubmodule, onceItExists } from "../../shared/submodules.ts";
import { asText, isRooted } from "../../shared/values.ts";
import { type Hooks, hooksOf, resolve, type Use } from "./commands.ts";
import type { Config, Dotfile } from "./config.ts";
import { asGitignore, type Contents, contentsOf, isIgnored } from "./contents.ts";
import { textsOf } from "./documents.ts";
import { DECODE_KEYS, ENCODE_KEYS } from "./keys.ts";
import type { Reading } from "./reading.ts";
import { TAG } from "./variables.ts";

export interface View extends Reading {
  readonly config: Config;
  readonly renderer: Renderer;
  /** The profile may be only a part of others, which bring the variables that it lacks. */
  readonly isPartial: boolean;
  readonly contents: Map<Path, Contents>;
}

/** A package; or, for a dotfile with no file, only its actions. */
export type Converted = { readonly spec: PackageDraft; readonly targets: readonly string[] } | Hooks;

/** A path as the manifest says it, and as it is here if that can be known. */
interface WrittenPath {
  readonly text: string;
  readonly path?: Path;
  /** For a source that is still to come. */
  readonly condition?: Pick<PackageDraft, "if">;
}

/** Ends the conversion of one dotfile. */
class Unusable extends Error {
  constructor(readonly part: string, reason: string) {
    super(reason);
  }
}

const LINKS = ["nolink", "link", "absolute", "relative", "link_children"];

class Converter {
  constructor(private readonly view: View, private readonly key: string, private readonly dotfile: Dotfile) {}

  use(part: string): Use {
    return {
      description: this.view.description,
      file: this.dotfile.file,
      key: `dotfiles.${this.key}.${part}`,
    };
  }

  omit(part: string, reason: string): void {
    const { description, file, key } = this.use(part);
    description.omit(file, key, reason);
  }

  #text(part: string, fallback = ""): string {
    const value = this.dotfile.spec[part];
    return value === undefined ? fallback : asText(value ?? "", this.dotfile.file, this.use(part).key);
  }

  /** Whether a failure to render may well not happen on the machine that has the profile. */
  #mayPass(failure: Failure, text: string): boolean {
    if (failure instanceof NeedsCommand) return true;
    const name = /"(.*)" is not defined$/.exec(failure.message)?.[1];
    if (name === undefined) return this.view.isPartial && failure.message.includes("there is no template");
    // The environment's names are in capitals, and a variable may stand between them and the text.
    const ofEnvironment = /^[A-Z_][A-Z\d_]*$/.test(name) ||
      new RegExp(`env\\W+${RegExp.escape(name)}`).test(text);
    return this.view.isPartial || ofEnvironment || this.view.config.asked.includes(name);
  }

  #fill(text: string, part: string): string | undefined {
    const filled = attempt(() => this.view.renderer.value(text, text));
    if (typeof filled === "string") return filled;
    if (this.#mayPass(filled, text)) return undefined;
    throw new Unusable(part, filled.message);
  }

  #source(src: string): WrittenPath {
    const { disk, description: { repo, home }, isPartial } = this.view;
    const { file, settings } = this.dotfile;
    const dotpath = String(settings.dotpath ?? "dotfiles");
    const [top, rest] = [this.#fill(dotpath, "src"), this.#fill(src, "src")];
    const path = top === undefined || rest === undefined
      ? undefined
      : absolute(expand(parent(file), home, top), rest);
    const isTemplated = dotdropDialect.hasTags(dotpath + src);
    if (path && !isWithin(repo, path)) throw new Unusable("src", `${path} is outside the repo`);
    if (path && reservedName(below(repo, path))) {
      throw new Unusable("src", `${below(repo, path)} is never placed`);
    }
    const isMissing = path && nodeBehind(disk, path).kind === "absent";
    if (isMissing && !isTemplated && isInEmptySubmodule(disk, repo, path)) {
      return { text: below(repo, path), condition: onceItExists(this.view.description, path) };
    }
    if (isMissing && !(isTemplated && isPartial)) {
      throw new Unusable("src", `${below(repo, path)} does not exist`);
    }
    if (!isTemplated) return { text: below(repo, path!) || ".", path };
    const whole = top?.startsWith("/") && !dotpath.startsWith("/")
      ? dotpath
      : expand(parent(file), home, dotpath);
    const folder = isWithin(repo, whole as Path) ? below(repo, whole as Path) || "." : whole;
    return { text: rest?.startsWith("/") ? src : `${folder}/${src}`, path: isMissing ? undefined : path };
  }

  #target(dst: string): WrittenPath {
    const { description } = this.view;
    const filled = this.#fill(dst, "dst");
    const base = parent(this.dotfile.file);
    const path = filled === undefined ? undefined : expand(base, description.home, filled);
    if (path && isWithin(description.repo, path)) throw new Unusable("dst", `${filled} is inside the repo`);
    if (!dotdropDialect.hasTags(dst)) return { text: description.target(path!), path };
    const text = dst.replace(new RegExp(`${TAG.source}|\\$`, "gs"), (piece) => piece === "$" ? "$$" : piece);
    const start = filled === undefined || isRooted(filled) ? "" : `${description.target(base)}/`;
    return { text: start + text.replace(/(?<=.)\/+$/, ""), path };
  }

  #link(): string {
    const { spec, settings } = this.dotfile;
    if (typeof spec.link_children === "boolean") return spec.link_children ? "link_children" : "nolink";
    if (typeof spec.link === "boolean") return spec.link ? "absolute" : "nolink";
    const text = this.#text("link", String(settings.link_dotfile_default ?? "nolink"));
    const link = this.#fill(text, "link");
    if (link === undefined) {
      if (!this.view.isPartial) this.omit("link", `cannot tell what ${text} is, so the files are copied`);
      return "nolink";
    }
    if (!LINKS.includes(link)) throw new Unusable("link", `"${link}" is none of ${LINKS.join(", ")}`);
    if (link === "relative") this.omit("link", "the link is made with an absolute path");
    return link;
  }

  #transformations(isLinked: boolean, isTree: boolean): Pick<PackageDraft, "decode" | "encode"> {
    const { decoders, encoders } = this.view.config;
    const [decode, encode] = ([[DECODE_KEYS, decoders], [ENCODE_KEYS, encoders]] as const).map(
      ([keys, known]) => {
        const part = keys.find((key) => this.dotfile.spec[key]);
        if (part === undefined) return undefined;
        if (isLinked) return void this.omit(part, "dotdrop does not transform a link either");
        const command = isTree ? undefined : resolve(this.use(part), known, this.#text(part), 2);
        // The stored form, perhaps encrypted, must not be placed as if it were the file.
        if (!command && keys === DECODE_KEYS) {
          throw new Unusable(
            part,
            `${isTree ? "only a file can be decoded" : "it cannot be decoded"}, so it is not placed`,
          );
        }
        if (isTree) this.omit(part, "only a file can be encoded");
        return command?.text;
      },
    );
    return { decode, encode };
  }

  #chmod(applies: boolean): string | undefined {
    const mode = this.#text("chmod", "preserve");
    if (mode === "preserve") return undefined;
    if (applies && /^0?[0-7]{3}$/.test(mode)) return mode;
    this.omit(
      "chmod",
      applies ? `${mode} is not a mode of three octal digits` : "dotdrop does not apply it to a link either",
    );
    return undefined;
  }

  /** One template that cannot be rendered would stop every run, so it is left out. */
  #renders(file: Path, text: string, source: Path, target: Path): boolean {
    const { disk, config, renderer, description, profile } = this.view;
    const python = config.plugins.flatMap((plugin) => glance(disk, plugin).match(/(?<=^def )\w+/gm) ?? []);
    const tags = text.match(TAG)?.join("\n") ?? "";
    const called = python.find((name) =>
      new RegExp(`\\|\\s*${name}\\b|(?<![\\w.])${name}\\(|map\\(["']${name}\\b`).test(tags)
    );
    const locals = dotdropDialect.packageNames!(
      {
        package: this.key,
        source,
        target,
        placement: "copy",
        targetOf: (file) => rebase(file, source, target),
      },
      file,
    );
    const result = attempt(() => renderer.file(text, file, dotdropDialect, locals));
    if (typeof result === "string" || (!called && this.#mayPass(result, text))) return true;
    const problem = called
      ? `it calls the Python function ${called}`
      : result.message.replace(`${description.repo}/`, "");
    const whom = called || !profile ? "" : ` for the profile ${profile}`;
    this.omit("src", `${below(description.repo, file)} is not placed${whom}: ${problem}`);
    return false;
  }

  /** dotdrop sets the mode of what it was told to copy, and not of the files inside that. */
  #dropsExecutableBit(link: string, from: Path, files: readonly Path[]): boolean {
    const scripts = files.filter((path) => isExecutable(this.view.disk, path));
    // With link_children it is told to copy each child.
    const losing = scripts.filter((path) => link !== "link_children" || parent(path) !== from);
    if (losing.length === scripts.length) return scripts.length > 0;
    if (losing.length > 0) {
      this.omit("link", "all its scripts are executable, where dotdrop left only some so");
    }
    return false;
  }

  convert(): Converted {
    const { disk, description, config, contents } = this.view;
    const { file, spec, settings } = this.dotfile;
    const list = (part: string): string[] => textsOf(spec[part], file, this.use(part).key);
    const shared = (key: string): string[] => textsOf(config.settings[key], config.file, `config.${key}`);
    const hooks = hooksOf(this.use("actions"), config, [...shared("default_actions"), ...list("actions")]);
    const [src, dst] = [this.#text("src", this.key), this.#text("dst")];
    if (src === "" || dst === "") return hooks;

    const [source, target, link] = [this.#source(src), this.#target(dst), this.#link()];
    const [from, to] = [source.path ?? description.repo, target.path ?? target.text as Path];
    const isTree = source.path !== undefined && isFolder(disk, from);
    if (link === "link_children" && source.path && !isTree) {
      throw new Unusable("link", "link_children needs a folder");
    }
    const found: Contents = source.path
      ? contents.getOrInsertComputed(from, () => contentsOf(disk, from))
      : { files: [], templates: new Map(), reserved: [] };
    const patterns = [...new Set([...shared("instignore"), ...list("instignore")])];
    const ignored = (path: Path): boolean => isIgnored(patterns, to, [path, rebase(path, from, to)]);
    const codec = this.#transformations(link !== "nolink", isTree);
    const templated = Boolean(spec.template ?? settings.template_dotfile_default ?? true);
    const templates = new Map(
      templated && !codec.decode ? [...found.templates].filter(([path]) => !ignored(path)) : [],
    );

    // dotdrop links to a rendered copy in its workdir. Here that copy is in the link's place.
    const copied = link === "nolink" || (isTree && templates.size > 0);
    const mode = copied
      ? "copy"
      : link === "link_children"
      ? "link-children"
      : isTree || !source.path
      ? "link-dir"
      : undefined;
    if (mode === "link-dir" && isWithin(to, description.home)) {
      throw new Unusable("dst", "the home itself cannot be a link");
    }
    const skipsEmpty = link === "nolink" && Boolean(spec.ignoreempty ?? settings.ignoreempty);
    const isPlaced = (path: Path): boolean => {
      if (mode === "link-children") return !ignored(path);
      if (!copied && templates.size === 0) return true;
      const node = nodeBehind(disk, path);
      if (skipsEmpty && templates.size > 0 && node.kind === "file" && node.size === 0) return false;
      return !ignored(path) && (!templates.has(path) || this.#renders(path, templates.get(path)!, from, to));
    };
    const parts = mode === "link-dir" || !source.path
      ? [from]
      : mode === "link-children"
      ? childrenOf(disk, from).map(({ name }) => child(from, name))
      : found.files;
    const placed = new Map(parts.map((path) => [path, !source.path || isPlaced(path)]));
    if (placed.get(from) === false) {
      throw new Unusable("src", ignored(from) ? "instignore leaves it out" : "");
    }
    for (const path of copied ? found.reserved.filter((path) => !ignored(child(path, "HEAD"))) : []) {
      this.omit("src", `${below(description.repo, path)} is git's own, and is not copied`);
    }

    const chmod = this.#chmod(copied || templates.size > 0 || mode === "link-children");
    const general = patterns.map(asGitignore);
    const kept = parts.filter((path) => placed.get(path));
    const dropsBit = copied && isTree && this.#dropsExecutableBit(link, from, kept);
    return {
      spec: {
        source: source.text,
        target: target.text,
        ...source.condition,
        mode,
        ignore: mode === "link-dir"
          ? undefined
          : isTree
          ? ignoreRulesFor(disk, description, from, placed, general)
          : source.path
          ? undefined
          : general,
        [isTree ? "dir_perm" : "perm"]: chmod,
        executable: dropsBit ? false : undefined,
        templates: templated ? undefined : ["!*"],
        skip_empty: skipsEmpty || undefined,
        ...codec,
        ...hooks,
      },
      targets: kept.map((path) => path === from ? to : `${to}/${below(from, path)}`),
    };
  }
}

/** Undefined, and listed, for a dotfile that cannot be placed. */
export function convertDotfile(view: View, key: string, dotfile: Dotfile): Converted | undefined {
  const converter = new Converter(view, key, dotfile);
  try {
    return converter.convert();
  } catch (error) {
    if (!(error instanceof Unusable)) throw error;
    if (error.message) converter.omit(error.part, error.message);
    return undefined;
  }
}
