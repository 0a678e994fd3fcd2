/** `names = "chezmoi"`: the mirror is read as chezmoi reads its source folder, anew on each machine. */
import { type FileNode, type Node, nodeBehind } from "../../../system/disk.ts";
import { Failure, unlessFailure } from "../../../system/errors.ts";
import { ancestors, baseName, below, child, isWithin, parent, type Path } from "../../../system/path.ts";
import { isRecord } from "../../../system/toml.ts";
import { shellQuote } from "../../../system/words.ts";
import type { Fate } from "../../entry.ts";
import { manifestFile } from "../../layout.ts";
import type { Prompt } from "../../manifest/prompts.ts";
import { isPrivate } from "../../permissions.ts";
import { dialectOf } from "../../template/dialects/mod.ts";
import type { NamedScript, Naming, NamingContext, NewFile, Traits } from "../naming.ts";
import { asPrivateFolder, endings, modeOf, prefixesFor, spell } from "./attributes.ts";
import { parseTable, tableAt } from "./documents.ts";
import { externalSpec } from "./externals.ts";
import { variablesOf } from "./facts.ts";
import { GITHUB_FUNCTIONS, refuseIfFromGitHub } from "./github.ts";
import { filesThatName } from "./mentions.ts";
import { isModifyTemplate } from "./modify.ts";
import { TargetPatterns } from "./patterns.ts";
import { rootIn, SCRIPTS_FOLDER, SourceTree } from "./source_tree.ts";
import { once, Templates } from "./templates.ts";

const FOR_WINDOWS = /\.(bat|cmd|ps1)$/;

class ChezmoiNaming implements Naming {
  readonly problems: { message: string; hint?: string }[] = [];
  readonly root: Path;
  readonly placesReadme = true;
  /** A file of externals could not be read, so their targets are not known. */
  #lacksExternals = false;
  readonly #tree: SourceTree;
  readonly #templates: Templates;
  readonly #ignored = once(() => this.#patternsFor("ignore"));

  constructor(private readonly context: NamingContext) {
    this.#tree = new SourceTree(context.disk, context.root);
    this.#templates = new Templates(context, this.#tree);
    this.root = context.root;
    for (const [first, second] of this.#tree.foldersWithOneTarget()) {
      this.problems.push({
        message: `${first} and ${second} are the same folder of the home, which chezmoi itself refuses`,
        hint: "move the files of one into the other",
      });
    }
  }

  #patternsFor(purpose: "ignore" | "remove"): TargetPatterns {
    const patterns = new TargetPatterns();
    for (const { path } of this.#tree.special(purpose)) {
      patterns.add(this.#templates.render(path), this.#tree.targetOf(parent(path)));
    }
    return patterns;
  }

  #isIgnored(target: string): boolean {
    const parts = target.split("/");
    return parts.some((_, index) => this.#ignored().matches(parts.slice(0, index + 1).join("/")));
  }

  /** Notes a failure, and goes on without that part. */
  #attempt<Value>(what: string, work: () => Value): Value | undefined {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      this.problems.push({ message: `${what}: ${error.message}`, hint: error.hint });
      return undefined;
    }
  }

  targetOf(source: Path): string {
    return this.#tree.targetOf(source);
  }

  whyLeftOut(source: Path): string | undefined {
    const tree = this.#tree;
    if (tree.isHidden(source)) return "chezmoi passes over a name that starts with a dot";
    if (this.#ignored().matches(tree.targetOf(source))) return ".chezmoiignore has it";
    if (tree.isFolder(source)) {
      return tree.folderName(source).has.has("remove") ? "it is to be removed" : undefined;
    }
    const { kind, has } = tree.fileName(source);
    if (kind === "script") return "it is a script";
    if (kind === "remove") return "it is to be removed";
    const node = nodeBehind(this.context.disk, source);
    const isEmpty = kind === "file" && node.kind === "file" && node.size === 0;
    return isEmpty && !has.has("empty") && !tree.isVerbatim(source)
      ? "it is empty, and its name lacks empty_"
      : undefined;
  }

  #gpg(): Traits["cipher"] {
    const gpg = tableAt(unlessFailure(this.#templates.config), "gpg");
    const recipients = [gpg.recipient ?? gpg.recipients ?? []].flat().map((each) =>
      `-r ${shellQuote(String(each))}`
    );
    const how = gpg.symmetric ? "--symmetric" : recipients.length > 0 && `${recipients.join(" ")} --encrypt`;
    return {
      decode: 'gpg --quiet -o "$2" --decrypt "$1"',
      encode: how ? `gpg --quiet --armor -o "$2" ${how} "$1"` : undefined,
    };
  }

  traitsOf(source: Path): Traits {
    if (this.#tree.isVerbatim(source)) return { isCopy: true, cipher: "none" };
    const file = this.#tree.fileName(source);
    const { kind, has, isTemplate } = file;
    const isExecutable = has.has("executable");
    const reworksTarget = isModifyTemplate(this.context.disk, source, file);
    return {
      isCopy: true,
      reworksTarget,
      dialect: reworksTarget
        ? this.#templates.dialectForModify
        : isTemplate
        ? this.#templates.dialect
        : undefined,
      skipsEmpty: !has.has("empty"),
      cipher: !has.has("encrypted") ? "none" : source.endsWith(".age") ? "age" : this.#gpg(),
      identity: has.has("encrypted") ? this.#templates.identity() : undefined,
      isOnce: kind === "create",
      isLink: kind === "link",
      isExecutable,
      mode: kind === "link" ? undefined : modeOf(file, isExecutable),
      unsupported: kind === "modify" && !reworksTarget
        ? "dotfiler runs no modify_ script; to own only some keys of that file, delete this script and use dotfiler ingest --merge"
        : undefined,
    };
  }

  folderMode(source: Path): number | undefined {
    // One that nobody may write to could not be filled.
    return source !== this.context.root && this.#tree.folderName(source).has.has("private")
      ? 0o700
      : undefined;
  }

  sourceFor(target: Path, { isTemplate, isEncrypted }: NewFile = {}): Path {
    const { disk, root, home } = this.context;
    if (target === home) return root;
    const [folder, name] = [this.sourceFor(parent(target)), baseName(target)];
    const known = this.#tree.childFor(folder, name);
    if (known) return known;
    if (this.#tree.isVerbatim(child(folder, name))) return child(folder, name);
    const node = nodeBehind(disk, target);
    if (node.kind === "folder") return child(folder, spell(name, { private: isPrivate(node.mode) }));
    const has = node.kind === "file" ? prefixesFor(node) : {};
    return child(
      folder,
      spell(name, { ...has, encrypted: isEncrypted }) + endings(name, { isTemplate, isEncrypted }),
    );
  }

  sourceForLink(target: Path): Path {
    const name = baseName(target);
    return child(this.sourceFor(parent(target)), `symlink_${spell(name, {})}${endings(name, {})}`);
  }

  renamedToFit(source: Path, node: Node): Path | undefined {
    if (this.#tree.isVerbatim(source)) return undefined;
    if (node.kind === "file") return this.#renamedForFile(source, node);
    const needsPrivate = node.kind === "folder" && isPrivate(node.mode) &&
      this.folderMode(source) === undefined;
    return needsPrivate ? child(parent(source), asPrivateFolder(baseName(source))) : undefined;
  }

  filesThatName(source: Path): Path[] {
    return filesThatName(this.context, this.#tree, source);
  }

  #renamedForFile(source: Path, file: FileNode): Path | undefined {
    const { kind, name, has, isTemplate } = this.#tree.fileName(source);
    if (kind !== "file" && kind !== "create") return undefined;
    const { executable, ...needed } = prefixesFor(file);
    // An app that saves by rename forgets a mode, so only the executable bit is ever taken away.
    const kept = [...has].map((prefix) => [prefix, true]);
    const added = Object.entries(needed).filter(([, isNeeded]) => isNeeded);
    const prefixes = { ...Object.fromEntries([...kept, ...added]), executable };
    if (Object.keys(prefixes).every((prefix) => prefixes[prefix] === has.has(prefix))) return undefined;
    const cipherEnding = has.has("encrypted") ? /\.(age|asc)$/.exec(source)?.[0] ?? "" : "";
    const start = kind === "create" ? "create_" : "";
    return child(
      parent(source),
      start + spell(name, prefixes) + endings(name, { isTemplate }) + cipherEnding,
    );
  }

  /** chezmoi removes only what it is told to. */
  fateOf(source: Path, target: Path): Fate {
    const { disk, repo } = this.context;
    if (this.#lacksExternals && source === manifestFile(repo)) return "kept";
    return disk.node(source).kind === "absent" || this.leavesOutOfExternal(target) ? "forgotten" : "removed";
  }

  folders(): Path[] {
    const { root, home } = this.context;
    const isPlaced = (source: Path): boolean =>
      ![source, ...ancestors(source, root)].some((path) => this.whyLeftOut(path));
    return this.#tree.folders.filter(isPlaced).map((source) => child(home, this.targetOf(source)));
  }

  removals(): Path[] {
    const { disk, home } = this.context;
    const named = this.#tree.files.filter((source) => this.#tree.fileName(source).kind === "remove");
    const matching = this.#attempt(
      "nothing of .chezmoiremove is removed",
      () => this.#patternsFor("remove").findIn(disk, home),
    );
    return [...named.map((source) => this.targetOf(source)), ...matching ?? []]
      .filter((target) => !this.#isIgnored(target)).map((target) => child(home, target));
  }

  scripts(): NamedScript[] {
    const { home, root } = this.context;
    const { facts, dialect } = this.#templates;
    return this.#tree.files.flatMap((source): NamedScript[] => {
      const { kind, has, isTemplate } = this.#tree.fileName(source);
      const name = this.targetOf(source);
      if (kind !== "script" || FOR_WINDOWS.test(name) || this.#isIgnored(name)) return [];
      return [{
        name,
        order: `${has.has("after") ? 2 : 1} ${name}`,
        source,
        run: has.has("once") ? "once for each text" : has.has("onchange") ? "changed" : "always",
        before: has.has("before"),
        dialect: isTemplate ? dialect : undefined,
        folder: below(root, source).includes(`${SCRIPTS_FOLDER}/`) ? home : parent(child(home, name)),
        env: (secret) => ({
          ...variablesOf({ ...facts(), sourceFile: below(root, source) }),
          ...this.#templates.scriptEnv(secret),
        }),
      }];
    });
  }

  prompts(): Prompt[] {
    return this.#templates.prompts();
  }

  leavesOutOfExternal(target: Path): boolean {
    const { home } = this.context;
    return isWithin(home, target) && this.#isIgnored(below(home, target));
  }

  externals(): Record<string, unknown> {
    const specs: Record<string, unknown> = {};
    for (const { path, top } of this.#tree.special("externals")) {
      const folder = this.targetOf(parent(top));
      if (folder !== "" && this.#isIgnored(folder)) continue;
      const table = this.#attempt(
        `the externals of ${path} are not placed`,
        () => parseTable(this.#templates.render(path, GITHUB_FUNCTIONS), path),
      );
      this.#lacksExternals ||= table === undefined;
      for (const [key, theirs] of Object.entries(table ?? {})) {
        const target = `${folder}/${key}`.split("/").filter((part) => part !== "" && part !== ".").join("/");
        if (this.#isIgnored(target)) continue;
        const spec = this.#attempt(
          `the external ${target} is not placed`,
          () => {
            refuseIfFromGitHub(JSON.stringify([key, theirs]));
            return externalSpec(isRecord(theirs) ? theirs : {});
          },
        );
        if (spec) specs[`~/${target.replaceAll("$", "$$$$")}`] = spec;
      }
    }
    return specs;
  }
}

export async function load(): Promise<(context: NamingContext) => Naming> {
  await dialectOf("go").load?.();
  return (context) => new ChezmoiNaming({ ...context, root: rootIn(context.disk, context.root) });
}
