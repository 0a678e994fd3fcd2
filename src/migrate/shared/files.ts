/** Reading other tools' files, however they were saved. */
import { parseDocument, visit } from "yaml";
import { type Child, type Disk, follow, nodeBehind } from "../../system/disk.ts";
import { Failure, messageOf } from "../../system/errors.ts";
import { child, type Path } from "../../system/path.ts";
import { readText } from "../../system/text.ts";
import { brokenConfig } from "../description.ts";
import type { Sign, Site } from "../reader.ts";

export type Table = Record<string, unknown>;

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
export function configAmong({ disk, folder }: Site, names: readonly string[]): Sign | undefined {
  const path = names.map((name) => child(folder, name)).find((path) => isFile(disk, path));
  return path && { path, kind: "config" };
}

export function textOf(disk: Disk, file: Path): string {
  const found = readText(disk, file);
  if (found) return found.text;
  throw new Failure(`${file} does not exist`, "name the tool's config: dotfiler migrate FILE");
}

/** For detection: a file that cannot be read says nothing. */
export function glance(disk: Disk, file: Path): string {
  try {
    return readText(disk, file, { lenient: true })?.text ?? "";
  } catch {
    return "";
  }
}

/** YAML, and so JSON too. Tools written in Python read version 1.1, where `yes` is true. */
export function readYaml(disk: Disk, file: Path, version: "1.1" | "1.2" = "1.2"): unknown {
  const document = parseDocument(textOf(disk, file), {
    version,
    merge: true,
    uniqueKeys: false,
    logLevel: "error",
  });
  const [error] = document.errors;
  if (error) {
    throw brokenConfig(
      `${file}:${error.linePos?.[0].line ?? 1}` as Path,
      error.message.split(" at line ")[0]!,
    );
  }
  // The library's 1.1 takes a bare dot for a number, which Python does not.
  visit(document, {
    Scalar(_, node) {
      if (node.source === ".") node.value = ".";
    },
  });
  try {
    return document.toJS({ maxAliasCount: 10_000 });
  } catch (error) {
    throw brokenConfig(file, messageOf(error));
  }
}

export function isTable(value: unknown): value is Table {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** A table; nothing counts as an empty one. */
export function asTable(value: unknown, file: Path, key: string): Table {
  if (isTable(value) || value === undefined || value === null) return value ?? {};
  throw brokenConfig(file, `${key}: expected a table of keys and values`);
}

/** A list; nothing counts as an empty one, and one value as a list of one. */
export function asList(value: unknown): unknown[] {
  return value === undefined || value === null ? [] : [value].flat();
}

export function asText(value: unknown, file: Path, key: string): string {
  if (["string", "number", "boolean"].includes(typeof value)) return String(value);
  throw brokenConfig(
    file,
    `${key}: ${value === undefined || value === null ? "it is missing" : "expected text"}`,
  );
}
