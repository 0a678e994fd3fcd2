/** dotdrop's files, in YAML or TOML. */
import type { Disk } from "../../../system/disk.ts";
import { ancestors, child, expand, isWithin, parent, type Path } from "../../../system/path.ts";
import type { OldRepo } from "../../reader.ts";
import { readToml } from "../../shared/files.ts";
import { asList, asTable, asText, type Table } from "../../shared/values.ts";
import { readYaml } from "../../shared/yaml.ts";

export function readDocument(disk: Disk, file: Path): Table {
  if (/\.toml$/i.test(file)) return readToml(disk, file);
  return asTable(readYaml(disk, file, { exactNumbers: true }), file, "the top");
}

/** A block of keys. Configs in the wild write an empty one as `[]` too. */
export function blockOf(value: unknown, file: Path, key: string): Table {
  return Array.isArray(value) && value.length === 0 ? {} : asTable(value, file, key);
}

export function textsOf(value: unknown, file: Path, key: string): string[] {
  return asList(value).filter((item) => item !== null).map((item) => asText(item, file, key));
}

export function dotpathOf(disk: Disk, home: Path, file: Path): Path {
  const { dotpath = "dotfiles" } = blockOf(readDocument(disk, file).config, file, "config");
  return expand(parent(file), home, asText(dotpath, file, "config.dotpath"));
}

/** The folder that is being migrated, unless the dotpath is elsewhere in a git repo that holds both. */
export function repoOf({ disk, folder, home }: OldRepo, file: Path): Path {
  const stored = dotpathOf(disk, home, file);
  if (isWithin(folder, stored)) return folder;
  return [...ancestors(folder)].find((top) =>
    isWithin(top, stored) && !isWithin(top, home) && disk.node(child(top, ".git")).kind !== "absent"
  ) ?? folder;
}
