/** dotctl: a YAML file of configurations, each with a status, a system and links. */
import { follow } from "../../system/disk.ts";
import { unlessFailure } from "../../system/errors.ts";
import { baseName, child, expand, isWithin, type Path, rebase } from "../../system/path.ts";
import { brokenConfig, Description, type PackageDraft } from "../description.ts";
import type { OldRepo, Reader } from "../reader.ts";
import { childrenOf, folderNamed, glance, isFile } from "../shared/files.ts";
import { listOtherConfigs } from "../shared/other_configs.ts";
import { Placements } from "../shared/placements.ts";
import { asTable, asText, required, systemOf, type Table, tablesIn } from "../shared/values.ts";
import { readYaml } from "../shared/yaml.ts";

/** `link`, `active` and `archived` are the words of its other versions. */
const PLACEMENTS = new Map<string, PackageDraft["mode"]>([
  ["soft", "link-dir"],
  ["link", "link-dir"],
  ["hard", "hardlink"],
  ["copy", "copy"],
]);
const IN_USE = new Map([["ready", true], ["active", true], ["unused", false], ["archived", false]]);

const NAME = /\.ya?ml$|^\.?dotctl$/;

/** The file may have any name, so only its keys tell it from other tools' YAML. */
function isConfig({ disk }: OldRepo, file: Path): boolean {
  const text = glance(disk, file);
  return /^["']?configurations["']?\s*:/m.test(text) && /\blinks["']?\s*:/.test(text);
}

function repositoryIn(config: Table, file: Path): string | undefined {
  const { repository } = asTable(config.options, file, "options");
  return repository ? asText(repository, file, "options.repository") : undefined;
}

function configOf(oldRepo: OldRepo): Path | undefined {
  const { disk, folder, home } = oldRepo;
  const own = childrenOf(disk, folder).filter(({ name }) => NAME.test(name))
    .map(({ name }) => child(folder, name)).find((file) => isConfig(oldRepo, file));
  if (own) return own;
  // `dotctl use` puts the config in the home.
  const used = child(home, ".dotctl");
  const named = unlessFailure(() => repositoryIn(asTable(readYaml(disk, used), used, "the top"), used));
  return named && folderNamed(oldRepo, named) === folder ? used : undefined;
}

/** A clone may be somewhere else than its config says. */
function repoOf(oldRepo: OldRepo, file: Path, repository: string | undefined): Path {
  const named = repository === undefined ? undefined : folderNamed(oldRepo, repository);
  if (!named && isWithin(oldRepo.folder, oldRepo.home)) {
    throw brokenConfig(file, `options.repository: there is no folder ${repository ?? "named"}`);
  }
  const isClone = oldRepo.disk.node(child(oldRepo.folder, ".git")).kind !== "absent";
  return named && (!isClone || isWithin(oldRepo.folder, oldRepo.home)) ? named : oldRepo.folder;
}

export const dotctl: Reader = {
  name: "dotctl",
  looksFor: "a YAML file with configurations and links",
  detect(oldRepo) {
    const path = configOf(oldRepo);
    return path && { path, kind: "config" };
  },
  claims: (oldRepo, file) =>
    baseName(file) === ".dotctl" ? isFile(oldRepo.disk, file) : isConfig(oldRepo, file),
  read(oldRepo, file = child(oldRepo.home, ".dotctl")) {
    const { disk, home } = oldRepo;
    const config = asTable(readYaml(disk, file), file, "the top");
    const repository = repositoryIn(config, file);
    const repo = repoOf(oldRepo, file, repository);
    const formerly = repository === undefined ? repo : expand(repo, home, repository);
    const description = new Description(repo, home);
    const placements = new Placements(disk, description);
    description.omitUnknown(file, "", config, ["options", "configurations"]);
    description.omitUnknown(file, "options.", asTable(config.options, file, "options"), ["repository"]);

    const apps = tablesIn(description, required(config, file, "configurations"), file, "configurations");
    for (const [appKey, app] of apps) {
      description.omitUnknown(file, `${appKey}.`, app, ["name", "status", "os", "links"]);
      const name = asText(app.name ?? "files", file, `${appKey}.name`);
      const inUse = IN_USE.get(String(app.status).toLowerCase());
      if (inUse === undefined) {
        description.omit(file, `${appKey}.status`, "it is neither Ready nor Unused, so this is switched off");
      }
      const os = systemOf(description, app.os, file, `${appKey}.os`);
      const links = tablesIn(description, app.links, file, `${appKey}.links`);
      for (const [key, link] of links) {
        description.omitUnknown(file, `${key}.`, link, ["name", "source", "target", "mode"]);
        const mode = PLACEMENTS.get(String(link.mode).toLowerCase());
        if (!mode) {
          description.omit(file, key, "its mode is none of Soft, Hard and Copy");
          continue;
        }
        const whole = /^~?\//.test(String(link.source)) && expand(repo, home, String(link.source));
        placements.add({
          file,
          key,
          name: links.length > 1 ? `${name}-${link.name ?? baseName(String(link.source))}` : name,
          source: whole && isWithin(formerly, whole) ? rebase(whole, formerly, repo) : link.source,
          target: link.target,
          on: os ? [os] : undefined,
          spec: { mode, tags: [name], when: os ? { os } : undefined, enabled: inUse ? undefined : false },
        });
      }
    }
    description.notes.push("To place one of dotctl's configurations alone: dotfiler setup -u --tag NAME");
    listOtherConfigs(
      disk,
      description,
      [follow(disk, file)],
      (path) => NAME.test(baseName(path)) && isConfig(oldRepo, path),
    );
    return placements.finish();
  },
};
