/** dotdrop: `config.yaml` names dotfiles, and profiles that pick them. */
import { child, parent, type Path } from "../../../system/path.ts";
import { Description } from "../../description.ts";
import type { OldRepo, Reader, Sign } from "../../reader.ts";
import { childrenOf, configAmong, glance, isFile } from "../../shared/files.ts";
import { describe } from "./describe.ts";
import { repoOf } from "./documents.ts";

const NAMES = ["config.yaml", "config.yml", "config.toml", "dotdrop.yaml", "dotdrop.yml", "dotdrop.toml"];

/** The names are too common to go by. The look of the text is enough even where it does not parse. */
function claims({ disk }: OldRepo, file: Path): boolean {
  const text = glance(disk, file);
  const has = (key: string): boolean => new RegExp(`^(["']?${key}["']? *:|\\[${key}[.\\]])`, "m").test(text);
  return has("config") && (has("dotfiles") && has("profiles") || /^\s+dotpath *:|^\s*dotpath *=/m.test(text));
}

function detect(oldRepo: OldRepo): Sign | undefined {
  const others = childrenOf(oldRepo.disk, oldRepo.folder).map(({ name }) => name).filter((name) =>
    /\.(ya?ml|toml)$/.test(name)
  );
  const path = [...NAMES, ...others].map((name) => child(oldRepo.folder, name)).find((path) =>
    isFile(oldRepo.disk, path) && claims(oldRepo, path)
  );
  return path && { path, kind: "config" };
}

export const dotdrop: Reader = {
  name: "dotdrop",
  looksFor: "config.yaml with config, dotfiles and profiles",
  detect,
  claims,
  read(oldRepo, file = configAmong(oldRepo, NAMES)?.path ?? child(oldRepo.folder, "config.yaml")) {
    const description = new Description(repoOf({ ...oldRepo, folder: parent(file) }, file), oldRepo.home);
    describe(oldRepo.disk, description, file);
    return description;
  },
};
