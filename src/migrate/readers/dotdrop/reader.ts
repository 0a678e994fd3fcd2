/** dotdrop: `config.yaml` names dotfiles, and profiles that pick them. */
import { unlessFailure } from "../../../system/errors.ts";
import { child, isWithin, type Path } from "../../../system/path.ts";
import { Description } from "../../description.ts";
import type { OldRepo, Reader, Sign } from "../../reader.ts";
import { childrenOf, configAmong, glance, isFolder } from "../../shared/files.ts";
import { findConfigs, listOtherConfigs } from "../../shared/other_configs.ts";
import { describe } from "./describe.ts";
import { dotpathOf, repoOf } from "./documents.ts";

const NAMES = ["config.yaml", "config.yml", "config.toml", "dotdrop.yaml", "dotdrop.yml", "dotdrop.toml"];

/** The names are too common to go by. The look of the text is enough even where it does not parse. */
function claims({ disk }: OldRepo, file: Path): boolean {
  const text = glance(disk, file);
  const has = (key: string): boolean => new RegExp(`^(["']?${key}["']? *:|\\[${key}[.\\]])`, "m").test(text);
  return has("config") && (has("dotfiles") && has("profiles") || /^\s+dotpath *:|^\s*dotpath *=/m.test(text));
}

function isConfig(oldRepo: OldRepo, file: Path): boolean {
  return /\.(ya?ml|toml)$/.test(file) && claims(oldRepo, file);
}

/** In a subfolder, a config may be a mere dotfile. One that is in use has its dotpath in the repo. */
function isInUse({ disk, folder, home }: OldRepo, file: Path): boolean {
  const dotpath = unlessFailure(() => dotpathOf(disk, home, file));
  return dotpath !== undefined && isWithin(folder, dotpath) && isFolder(disk, dotpath);
}

function detect(oldRepo: OldRepo): Sign | undefined {
  const { disk, folder } = oldRepo;
  const atTop = [...NAMES, ...childrenOf(disk, folder).map(({ name }) => name)];
  const configs = atTop.map((name) => child(folder, name)).filter((file) => isConfig(oldRepo, file));
  // dotdrop's bootstrap leaves an empty config at the top, and some people keep the real one elsewhere.
  const filled = configs.find((file) => /\b(dst|import_configs)\b/.test(glance(disk, file)));
  if (filled) return { path: filled, kind: "config" };
  const [deeper] = findConfigs(
    disk,
    folder,
    (file) => !configs.includes(file) && isConfig(oldRepo, file) && isInUse(oldRepo, file),
  );
  const path = deeper ?? configs[0];
  return path && { path, kind: configs.length > 0 ? "config" : "mark" };
}

export const dotdrop: Reader = {
  name: "dotdrop",
  looksFor: "config.yaml with config, dotfiles and profiles",
  detect,
  claims,
  read(oldRepo, file = configAmong(oldRepo, NAMES)?.path ?? child(oldRepo.folder, "config.yaml")) {
    const description = new Description(repoOf(oldRepo, file), oldRepo.home);
    const read = describe(oldRepo.disk, description, file);
    listOtherConfigs(oldRepo.disk, description, read, (path) => isConfig(oldRepo, path));
    return description;
  },
};
