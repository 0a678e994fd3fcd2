/** dotm: each folder at the repo's top mirrors the home. Its config is in the home, and names the repo. */
import { literalPattern, patternsOf } from "../../../source/rules.ts";
import { walk } from "../../../source/walk.ts";
import type { Disk } from "../../../system/disk.ts";
import { unlessFailure } from "../../../system/errors.ts";
import { baseName, below, child, isWithin, type Path } from "../../../system/path.ts";
import { brokenConfig, Description, type PackageDraft } from "../../description.ts";
import type { OldRepo, Reader } from "../../reader.ts";
import { childrenOf, folderNamed, glance, isFile, readToml } from "../../shared/files.ts";
import { Placements } from "../../shared/placements.ts";
import { asTable, asText, required, type Table, texts } from "../../shared/values.ts";
import { flawOf } from "./templates.ts";

const CONFIG = ".config/dotm/config.toml";
const HOOKS_FILE = "hooks.toml";
const HOOKS = { pre_update: "before_update", post_update: "after_update" };
const PROFILE_KEYS = [
  "path",
  "remote",
  "includes",
  "excludes",
  "vars",
  "hooks_enabled",
  ...Object.keys(HOOKS),
];

interface Profile {
  readonly key: string;
  readonly table: Table;
  readonly repo?: Path;
}

/** With `default` first. */
function profilesIn(oldRepo: OldRepo, file: Path): Profile[] {
  const profiles = asTable(required(readToml(oldRepo.disk, file), file, "profiles"), file, "profiles");
  return Object.entries(profiles).sort(([a], [b]) => Number(b === "default") - Number(a === "default"))
    .map(([name, raw]) => {
      const [key, table] = [`profiles.${name}`, asTable(raw, file, `profiles.${name}`)];
      return {
        key,
        table,
        repo: table.path ? folderNamed(oldRepo, asText(table.path, file, key)) : undefined,
      };
    });
}

function configFor(oldRepo: OldRepo): Path | undefined {
  const file = child(oldRepo.home, CONFIG);
  // A broken config that names the repo is taken all the same, so that reading it says what is wrong.
  const repos = unlessFailure(() => profilesIn(oldRepo, file))?.map(({ repo }) => repo) ??
    [...glance(oldRepo.disk, file).matchAll(/^\s*path\s*=\s*["'](.+?)["']/gm)].map(([, path]) =>
      folderNamed(oldRepo, path!)
    );
  return repos.includes(oldRepo.folder) ? file : undefined;
}

function topFolders(disk: Disk, repo: Path): string[] {
  return childrenOf(disk, repo).filter(({ name, kind }) => kind === "folder" && name !== ".git")
    .map(({ name }) => name);
}

/** One manifest is for one repo, so the other profiles are listed. */
function chooseProfile(oldRepo: OldRepo, file: Path): [Description, Profile] {
  const profiles = profilesIn(oldRepo, file);
  const chosen = profiles.find(({ repo }) => repo === oldRepo.folder) ??
    (isWithin(oldRepo.folder, file) ? profiles.find(({ repo }) => repo) : undefined);
  if (!chosen) throw brokenConfig(file, "profiles: the path of none leads to the repo");
  const description = new Description(chosen.repo!, oldRepo.home);
  for (const other of profiles.filter((profile) => profile !== chosen)) {
    const reason = other.repo === chosen.repo
      ? `${chosen.key} has the same folder, and was taken`
      : "it is another repo: migrate its folder, then use dotfiler repo add";
    description.omit(file, other.key, reason);
  }
  return [description, chosen];
}

/** dotm runs them all around every update, whether or not their folder has changed. */
function addHooks(description: Description, file: Path, prefix: string, table: Table, off?: string): void {
  for (const [theirs, ours] of Object.entries(HOOKS)) {
    const commands = texts(table[theirs], file, prefix + theirs);
    if (!off) description.addHooks(ours, commands);
    else if (commands.length > 0) description.omit(file, prefix + theirs, off);
  }
}

function addHooksFile(disk: Disk, description: Description, folder: Path, off?: string): void {
  const file = child(folder, HOOKS_FILE);
  if (!isFile(disk, file)) return;
  const table = readToml(disk, file);
  description.omitUnknown(file, "", table, Object.keys(HOOKS));
  addHooks(description, file, "", table, off);
}

function folderSpec(disk: Disk, description: Description, folder: Path, prefix: string): PackageDraft {
  const ignore = prefix ? [`${literalPattern(prefix).slice(1).replace(/^[#!]/, "\\$&")}*`] : [];
  if (isFile(disk, child(folder, HOOKS_FILE))) ignore.push(`/${HOOKS_FILE}`);
  const ignored = patternsOf(ignore, "ignore_prefix");
  let hasTemplates = false;
  walk(disk, folder, (path, kind) => {
    if (ignored?.matches(below(folder, path), kind === "folder")) return false;
    if (!path.endsWith(".tpl") || !isFile(disk, path)) return true;
    hasTemplates = true;
    const flaw = flawOf(disk, path, description.manifest.vars ?? {});
    if (flaw) description.omit(path, flaw.key, flaw.reason + (flaw.harmless ? "" : ", so it is not placed"));
    if (flaw && !flaw.harmless) ignore.push(literalPattern(below(folder, path)));
    return false;
  });
  if (!hasTemplates) return { ignore };
  return { ignore: [...ignore, "*.tpl.out"], templates: ["*.tpl"], suffix: ".tpl", syntax: "go" };
}

function read(oldRepo: OldRepo, named: Path | undefined): Description {
  const { disk, folder, home } = oldRepo;
  const found = named && baseName(named) !== HOOKS_FILE ? named : configFor(oldRepo);
  const [description, { key, table }]: [Description, Profile] = found
    ? chooseProfile(oldRepo, found)
    : [new Description(folder, home), { key: "profile", table: {} }];
  const { repo, manifest, notes } = description;
  const [file, config]: [Path, Table] = found ? [found, readToml(disk, found)] : [repo, {}];
  if (!found) notes.push(`No profile in ~/${CONFIG} names this repo, so every folder is placed.`);
  description.omitUnknown(file, "", config, ["ignore_prefix", "profiles"]);
  description.omitUnknown(file, `${key}.`, table, PROFILE_KEYS);
  if (table.remote) description.omit(file, `${key}.remote`, "dotfiler uses the remote that git has");
  manifest.vars = Object.fromEntries(
    Object.entries(asTable(table.vars, file, `${key}.vars`))
      .map(([name, value]) => [name, description.text(asText(value, file, `${key}.vars.${name}`))]),
  );

  const off = String(table.hooks_enabled) === "false" ? "hooks_enabled is false" : undefined;
  addHooks(description, file, `${key}.`, table, off);
  addHooksFile(disk, description, repo, off);

  const prefix = asText(config.ignore_prefix ?? "_", file, "ignore_prefix");
  const includes = texts(table.includes, file, `${key}.includes`);
  const excludes = texts(table.excludes, file, `${key}.excludes`);
  const names = topFolders(disk, repo).filter((name) => !prefix || !name.startsWith(prefix));
  for (const name of includes.filter((name) => !names.includes(name))) {
    description.omit(file, `${key}.includes`, `${name} is not a folder at the repo's top, or is ignored`);
  }
  const placements = new Placements(disk, description);
  for (const name of names) {
    const source = child(repo, name);
    const wanted = (includes.length === 0 || includes.includes(name)) && !excludes.includes(name);
    const spec = { ...folderSpec(disk, description, source, prefix), enabled: wanted ? undefined : false };
    placements.add({ file: source, key: name, name, source, target: "~", spec });
    addHooksFile(disk, description, source, wanted ? off : "its folder is switched off");
  }
  if (manifest.hooks) {
    notes.push("Hooks run around dotfiler update. Unlike dotm's, they run in sh, in the repo.");
  }
  return placements.finish();
}

export const dotm: Reader = {
  name: "dotm",
  looksFor: `a profile in ~/${CONFIG}, or ${HOOKS_FILE}`,
  detect(oldRepo) {
    const { disk, folder } = oldRepo;
    const path = configFor(oldRepo) ??
      ["", ...topFolders(disk, folder)].map((name) => child(child(folder, name), HOOKS_FILE))
        .find((file) => /^\s*(pre|post)_update\s*=/m.test(glance(disk, file)));
    return path && { path, kind: "config" };
  },
  claims: (oldRepo, file) =>
    file.endsWith("/dotm/config.toml") ||
    (unlessFailure(() => profilesIn(oldRepo, file))?.some(({ table }) => "path" in table) ?? false),
  read,
};
