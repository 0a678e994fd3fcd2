/** Small pieces that the readers of list-like configs share. */
import { tryFollow } from "../../system/disk.ts";
import { Failure } from "../../system/errors.ts";
import { expand, type Path } from "../../system/path.ts";
import { brokenConfig, type Description } from "../description.ts";
import type { Site } from "../reader.ts";
import { asList, asText, isFolder, isTable, type Table } from "./files.ts";

/** A config without its main key is more likely the wrong file than an empty one. */
export function required(config: Table, file: Path, key: string): unknown {
  if (Object.hasOwn(config, key)) return config[key];
  throw brokenConfig(file, `${key}: it is missing`);
}

export function texts(value: unknown, file: Path, key: string): string[] {
  return asList(value).map((item) => asText(item, file, key));
}

/** The tables of a list, each with its key. Anything else in it is listed as left out. */
export function tablesIn(
  description: Description,
  value: unknown,
  file: Path,
  key: string,
): [string, Table][] {
  if (value !== undefined && typeof value !== "object") throw brokenConfig(file, `${key}: expected a list`);
  return asList(value).flatMap((item, index): [string, Table][] => {
    if (isTable(item)) return [[`${key}[${index}]`, item]];
    description.omit(file, `${key}[${index}]`, "it is not a table of keys and values");
    return [];
  });
}

/** A system's name as `when` takes it. One that no machine goes by would switch its entry off in silence. */
export function systemOf(
  description: Description,
  value: unknown,
  file: Path,
  key: string,
): string | undefined {
  if (!value) return undefined;
  const os = asText(value, file, key).toLowerCase().replace("macos", "darwin");
  if (!/^(linux|darwin|windows|\w+bsd)$/.test(os)) {
    description.omit(file, key, `dotfiler knows no system "${os}", so this is placed nowhere`);
  }
  return os;
}

/** A glob on the names at a package's top, as a pattern. */
export function topPattern(glob: string): string {
  return `/${glob.replace(/\*+/g, "*")}`;
}

/** The folder that a config names, if this machine has it. */
export function folderNamed({ disk, home, folder }: Site, text: string): Path | undefined {
  const path = tryFollow(disk, expand(folder, home, text.replace(/^\$(HOME\b|\{HOME\})/, "~")));
  return path && isFolder(disk, path) ? path : undefined;
}

/** For detection: a config that cannot be read says nothing. */
export function quietly<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof Failure) return undefined;
    throw error;
  }
}
