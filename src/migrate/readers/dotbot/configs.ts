/** Which configs a dotbot repo has, and which of them a machine gets. Its install script decides that, and is not run. */
import type { Disk } from "../../../system/disk.ts";
import { baseName, below, child, parent, type Path } from "../../../system/path.ts";
import { childrenOf, glance, patternLines } from "../../shared/files.ts";
import { findConfigs } from "../../shared/other_configs.ts";

export const NAMES = ["install.conf", ".install.conf", "dotbot.conf", "dotbot"].flatMap((stem) =>
  ["yaml", "yml", "json"].map((ending) => `${stem}.${ending}`)
);

/** In the layout of dotbot's wiki, each file here lists the configs of one kind of machine. */
const LISTS = "meta/profiles";

/** Other programs' YAML has such keys too, so what follows the key must fit as well. */
const DIRECTIVES = [
  /^ {0,2}- +(link|create|clean):(\s|#.*\n)*([-[{]\s*)?["']?[~$/.]/m,
  /^ {0,2}- +defaults:(\s|#.*\n)*(\{\s*)?(link|shell|clean|create):/m,
  /^- +shell:(\s|#.*\n)*(-\s|\[\s*\[)/m,
  /^\s*\[\s*\{\s*"(link|defaults|clean)"/,
];

export function hasDirectives(disk: Disk, file: Path): boolean {
  const text = glance(disk, file);
  return DIRECTIVES.some((look) => look.test(text));
}

export function configsIn(disk: Disk, repo: Path): Path[] {
  const named = findConfigs(disk, repo, (file) => /\.(ya?ml|json)$/.test(file));
  const sure = named.filter((file) => hasDirectives(disk, file));
  // One that has only a plugin's directives is known by the folder that it shares with others.
  const folders = new Set(sure.map(parent).filter((folder) => folder !== repo));
  return named.filter((file) =>
    sure.includes(file) || (folders.has(parent(file)) && /^- +[\w-]+:/m.test(glance(disk, file)))
  );
}

/** `linux` for `install-linux.conf.yaml`. */
export function stemOf(file: Path): string {
  return baseName(file).replace(/(\.conf)?\.\w+$/, "").replace(/^\.?install(\.conf)?[-_.](?=.)|^\./, "");
}

/** Those that every machine gets: one named as a base, and those that the install script names outside any block. */
export function sharedAmong(disk: Disk, repo: Path, configs: readonly Path[]): Path[] {
  const script = ["install", "install.sh"].map((name) => glance(disk, child(repo, name))).join("\n");
  const words = (script.match(/^[^\s#].*/gm) ?? []).filter((line) => !/&&|\|\| *[^t ]|^\w+=/.test(line))
    .flatMap((line) => line.split(/[\s"']+/));
  const isBase = (file: Path): boolean => /^(base|default)$/.test(stemOf(file));
  return [
    ...configs.filter(isBase),
    ...words.flatMap((word) => configs.filter((file) => below(repo, file) === word.replace(/^\.\//, ""))),
  ];
}

/** The stems of the configs that each kind of machine gets. */
export function listsIn(disk: Disk, repo: Path): Map<string, string[]> {
  const folder = child(repo, LISTS);
  return new Map(
    childrenOf(disk, folder).filter(({ name, kind }) => kind === "file" && !name.startsWith("."))
      .map(({ name }) => [name, patternLines(disk, child(folder, name))]),
  );
}
