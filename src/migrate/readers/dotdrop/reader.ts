/** dotdrop: `config.yaml` names dotfiles, and profiles that pick them. */
import { child, parent, type Path } from "../../../system/path.ts";
import { Description } from "../../description.ts";
import type { Reader, Sign, Site } from "../../reader.ts";
import { childrenOf, configAmong, glance, isFile } from "../../shared/files.ts";
import { describe } from "./describe.ts";
import { repoOf } from "./documents.ts";

const NAMES = ["config.yaml", "config.yml", "config.toml", "dotdrop.yaml", "dotdrop.yml", "dotdrop.toml"];

/** The names are too common to go by. The look of the text is enough even where it does not parse. */
function claims({ disk }: Site, file: Path): boolean {
  const text = glance(disk, file);
  const has = (key: string): boolean => new RegExp(`^(["']?${key}["']? *:|\\[${key}[.\\]])`, "m").test(text);
  return has("config") && (has("dotfiles") && has("profiles") || /^\s+dotpath *:|^\s*dotpath *=/m.test(text));
}

function detect(site: Site): Sign | undefined {
  const others = childrenOf(site.disk, site.folder).map(({ name }) => name).filter((name) =>
    /\.(ya?ml|toml)$/.test(name)
  );
  const path = [...NAMES, ...others].map((name) => child(site.folder, name)).find((path) =>
    isFile(site.disk, path) && claims(site, path)
  );
  return path && { path, kind: "config" };
}

export const dotdrop: Reader = {
  name: "dotdrop",
  looksFor: "config.yaml with config, dotfiles and profiles",
  detect,
  claims,
  read(site, file = configAmong(site, NAMES)?.path ?? child(site.folder, "config.yaml")) {
    const description = new Description(repoOf({ ...site, folder: parent(file) }, file), site.home);
    describe(site.disk, description, file);
    return description;
  },
};
