/** dotdrop's files, in YAML or TOML. */
import { parseDocument, visit } from "yaml";
import type { Disk } from "../../../system/disk.ts";
import { ancestors, child, expand, isWithin, type Path } from "../../../system/path.ts";
import { parseToml } from "../../../system/toml.ts";
import type { Site } from "../../reader.ts";
import { asList, asTable, asText, readYaml, type Table, textOf } from "../../shared/files.ts";

export function readDocument(disk: Disk, file: Path): Table {
  if (/\.toml$/i.test(file)) return parseToml(textOf(disk, file), file);
  asTable(readYaml(disk, file), file, "the top");
  // A size such as 11.0 must print as that, and a number of ours would lose the fraction.
  const document = parseDocument(textOf(disk, file), { merge: true, uniqueKeys: false, logLevel: "error" });
  visit(document, {
    Scalar(_, node) {
      if (Number.isInteger(node.value) && /^-?\d+\.0*$/.test(node.source ?? "")) {
        node.value = `${node.value}.0`;
      }
    },
  });
  return document.toJS({ maxAliasCount: 10_000 }) ?? {};
}

/** A block of keys. Configs in the wild write an empty one as `[]` too. */
export function blockOf(value: unknown, file: Path, key: string): Table {
  return Array.isArray(value) && value.length === 0 ? {} : asTable(value, file, key);
}

export function textsOf(value: unknown, file: Path, key: string): string[] {
  return asList(value).filter((item) => item !== null).map((item) => asText(item, file, key));
}

/** The config's folder, unless the dotpath is elsewhere in a git repo that holds both. */
export function repoOf({ disk, folder, home }: Site, file: Path): Path {
  const { dotpath = "dotfiles" } = blockOf(readDocument(disk, file).config, file, "config");
  const stored = expand(folder, home, asText(dotpath, file, "config.dotpath"));
  if (isWithin(folder, stored)) return folder;
  return [...ancestors(folder)].find((top) =>
    isWithin(top, stored) && !isWithin(top, home) && disk.node(child(top, ".git")).kind !== "absent"
  ) ?? folder;
}
