/** dfm: a profile whose top names get a dot, with hooks in `.dfm.yml`. */
import { expandVariables } from "../../source/manifest/targets.ts";
import { literalPattern } from "../../source/rules.ts";
import { baseName, child, expand, type Path } from "../../system/path.ts";
import { shellQuote } from "../../system/words.ts";
import { Description, type PackageDraft } from "../description.ts";
import type { OldRepo, Reader } from "../reader.ts";
import { configAmong, isFile } from "../shared/files.ts";
import { isLinkTo } from "../shared/looks.ts";
import { ignoreRules } from "../shared/patterns.ts";
import { type Contender, letFirstWin } from "../shared/precedence.ts";
import { survey, type View } from "../shared/survey.ts";
import { asList, asTable } from "../shared/values.ts";
import { readYaml } from "../shared/yaml.ts";

const CONFIG = ".dfm.yml";
const SKIPPED = /^(README[^/]*|LICENSE[^/]*|\.gitignore|\.dfm\.yml)$/;

/** dfm's commands, and ours that do the same. */
const COMMANDS = new Map(Object.entries({
  add: "ingest",
  clone: "init",
  git: "git",
  init: "init",
  link: "setup",
  sync: "sync",
  update: "update_self",
}));

function addHooks({ disk }: OldRepo, description: Description, file: Path): void {
  const config = asTable(readYaml(disk, file), file, "the top level");
  description.omitUnknown(file, "", config, ["hooks"]);
  for (const [name, commands] of Object.entries(asTable(config.hooks, file, "hooks"))) {
    const [, when, theirs = ""] = /^(before|after)_(.*)$/.exec(name) ?? [];
    if (!COMMANDS.has(theirs)) {
      description.omit(file, `hooks.${name}`, "dotfiler has no such command");
      continue;
    }
    asList(commands).forEach((command, index) => {
      if (typeof command !== "string") {
        return description.omit(file, `hooks.${name}[${index}]`, "it is not text");
      }
      // dfm's hooks are for bash and ours for sh, which agree on a plain command.
      const isPlain = /^[\w ~/.=:@-]*$/.test(command) && !/^\s*source /.test(command);
      description.addHooks(`${when}_${COMMANDS.get(theirs)}`, [
        isPlain ? command : `bash -c ${shellQuote(command)}`,
      ]);
    });
  }
}

function read(oldRepo: OldRepo, named: Path | undefined): Description {
  const { disk, folder, home } = oldRepo;
  const description = new Description(folder, home);
  const file = named ?? child(folder, CONFIG);
  if (isFile(disk, file)) addHooks(oldRepo, description, file);

  const add = (
    name: string,
    view: View,
    spec: PackageDraft,
    patterns: string[],
    comment: string,
  ): Contender => {
    const items = survey(disk, description, view);
    const linked = items.filter(({ isFolder, fate, inside, target, source }) =>
      isFolder && fate !== "skip" && !inside && isLinkTo(disk, target, source)
    );
    const whole = {
      source: description.source(view.source),
      ...spec,
      link_dirs: linked.map(({ relative }) => literalPattern(relative)),
      ignore: ignoreRules(disk, description, view.source, items, patterns),
    };
    return { name: description.addPackage(name, whole, comment), items };
  };

  const contenders: Contender[] = [];
  const configs = ["config", ".config"].filter((name) => disk.node(child(folder, name)).kind === "folder");
  const global = child(folder, ".ggitignore");
  const apart = [...configs, ".ggitignore"];
  if (isFile(disk, global)) {
    const name = description.addPackage("gitignore", { source: ".ggitignore", target: "~/.gitignore" });
    const target = child(home, ".gitignore");
    contenders.push({
      name,
      items: [{ source: global, relative: "", target, isFolder: false, fate: "place" }],
    });
  }
  const configHome = expand(home, home, expandVariables("$XDG_CONFIG_HOME", { home, userHome: home }, file));
  for (const name of configs) {
    const view: View = {
      source: child(folder, name),
      targetOf: (relative) => child(configHome, relative),
      fateOf: (relative) => SKIPPED.test(relative) ? "skip" : "place",
    };
    contenders.push(add("config", view, { target: "$XDG_CONFIG_HOME" }, [], ""));
  }
  const top: View = {
    source: folder,
    targetOf: (relative) => child(home, relative.startsWith(".") ? relative : `.${relative}`),
    fateOf: (relative) => SKIPPED.test(relative) || apart.includes(relative) ? "skip" : "place",
  };
  const comment = "As in dfm, each top name gets a dot if it has none.";
  contenders.push(add("dotfiles", top, { dot_prefix: true }, ["/.gitignore", `/${CONFIG}`], comment));
  letFirstWin(description, contenders);
  return description;
}

export const dfm: Reader = {
  name: "dfm",
  looksFor: `${CONFIG} or .ggitignore`,
  detect: (oldRepo) =>
    configAmong(oldRepo, [CONFIG]) ??
      (configAmong(oldRepo, [".ggitignore"]) && { path: oldRepo.folder, kind: "config" }),
  claims: (_, file) => baseName(file) === CONFIG,
  read,
};
