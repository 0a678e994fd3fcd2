/** dotter: `.dotter/global.toml` has packages of files and variables, and each machine's own config picks some. */
import { baseName, child, parent, type Path } from "../../../system/path.ts";
import { Description } from "../../description.ts";
import type { OldRepo, Reader } from "../../reader.ts";
import { configAmong } from "../../shared/files.ts";
import { ConfigReader } from "./config.ts";
import { ownConfig, trackedIn } from "./config_files.ts";
import { carryHooks } from "./hooks.ts";
import { Machines } from "./machines.ts";
import { TemplateChecker } from "./templates.ts";

const GLOBAL = ".dotter/global.toml";

/** The folder that was named may be `.dotter`, or lie inside it. */
function repoOf(folder: Path): Path {
  const dotter = [folder, parent(folder)].find((path) => baseName(path) === ".dotter");
  return dotter ? parent(dotter) : folder;
}

function read({ disk, folder, home }: OldRepo, named: Path | undefined): Description {
  const repo = repoOf(folder);
  const description = new Description(repo, home);
  // dotter drops no ending from a template's name.
  Object.assign(description.manifest, { syntax: "handlebars", suffix: "" });

  const configs = new ConfigReader(disk, description, child(repo, GLOBAL));
  const { file, helpers } = configs.global;
  for (const name of helpers) description.omit(file, `helpers.${name}`, "dotfiler runs no Rhai scripts");
  const checker = new TemplateChecker(disk, repo, helpers);
  carryHooks(disk, description, checker);

  const isTracked = trackedIn(disk, repo);
  const isShared = (config: Path): boolean => config === file || isTracked(config);
  new Machines(disk, description, configs, checker, isShared).describe(ownConfig(disk, repo, named));
  return description;
}

export const dotter: Reader = {
  name: "dotter",
  looksFor: GLOBAL,
  detect: (oldRepo) => configAmong({ ...oldRepo, folder: repoOf(oldRepo.folder) }, [GLOBAL]),
  claims: (_, file) => file.endsWith(".toml") && repoOf(parent(file)) !== parent(file),
  read,
};
