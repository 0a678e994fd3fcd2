/** Reading other tools' files, however they were saved. */
import { type Child, type Disk, follow, nodeBehind, tryFollow } from "../../system/disk.ts";
import { Failure } from "../../system/errors.ts";
import { child, expand, type Path } from "../../system/path.ts";
import { readText } from "../../system/text.ts";
import { parseToml } from "../../system/toml.ts";
import type { OldRepo, Sign } from "../reader.ts";
import type { Table } from "./values.ts";

export function isFile(disk: Disk, path: Path): boolean {
  return nodeBehind(disk, path).kind === "file";
}

export function isExecutable(disk: Disk, path: Path): boolean {
  const node = nodeBehind(disk, path);
  return node.kind === "file" && (node.mode & 0o100) !== 0;
}

export function isFolder(disk: Disk, path: Path): boolean {
  return nodeBehind(disk, path).kind === "folder";
}

/** Empty if there is no such folder. */
export function childrenOf(disk: Disk, folder: Path): readonly Child[] {
  return isFolder(disk, folder) ? disk.list(follow(disk, folder)) : [];
}

/** The first of these files that the folder has, as a sign of its tool. */
export function configAmong({ disk, folder }: OldRepo, names: readonly string[]): Sign | undefined {
  const path = names.map((name) => child(folder, name)).find((path) => isFile(disk, path));
  return path && { path, kind: "config" };
}

/** Several configs are read together, so then the folder is the sign. */
export function signOfAll({ folder }: OldRepo, [first, ...others]: readonly Path[]): Sign | undefined {
  return first && { path: others.length > 0 ? folder : first, kind: "config" };
}

/** The folder that a config names, if this machine has it. */
export function folderNamed({ disk, home, folder }: OldRepo, text: string): Path | undefined {
  const path = tryFollow(disk, expand(folder, home, text.replace(/^\$(HOME\b|\{HOME\})/, "~")));
  return path && isFolder(disk, path) ? path : undefined;
}

export function textOf(disk: Disk, file: Path): string {
  const found = readText(disk, file);
  if (found) return found.text;
  throw new Failure(`${file} does not exist`, "name the tool's config: dotfiler migrate FILE");
}

export function trimmedLines(text: string): string[] {
  return text.split("\n").map((line) => line.trim());
}

/** The lines of an ignore file that are neither blank nor comments. None if there is no such file. */
export function patternLines(disk: Disk, file: Path): string[] {
  return isFile(disk, file) ? trimmedLines(textOf(disk, file)).filter((line) => /^[^#]/.test(line)) : [];
}

/** For detection: a file that cannot be read says nothing. */
export function glance(disk: Disk, file: Path): string {
  try {
    return readText(disk, file, { lenient: true })?.text ?? "";
  } catch {
    return "";
  }
}

export function readToml(disk: Disk, file: Path): Table {
  return parseToml(textOf(disk, file), file);
}
