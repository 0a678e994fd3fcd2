import { resolve } from "@std/path";

declare const brand: unique symbol;

/** An absolute, normalised path. Relative paths are plain strings. */
export type Path = string & { readonly [brand]: true };

export const ROOT = "/" as Path;

/** Resolves text that came from outside, `..` included, against `base`. */
export function absolute(base: Path, text: string): Path {
  return resolve(base, text) as Path;
}

/** Like `absolute`, and reads a leading `~` as `home`. */
export function expand(base: Path, home: Path, text: string): Path {
  return absolute(base, text === "~" || text.startsWith("~/") ? home + text.slice(1) : text);
}

/** Appends a relative path that is already normal. Cheap enough for every file of a large repo. */
export function child(folder: Path, relative: string): Path {
  if (relative === "") return folder;
  return (folder === ROOT ? `/${relative}` : `${folder}/${relative}`) as Path;
}

let lastParent = ROOT;

/** Siblings get the very same string, whose hash is then worked out once and not for every look-up. */
export function parent(path: Path): Path {
  const end = path.lastIndexOf("/");
  if (end !== lastParent.length || !path.startsWith(lastParent)) {
    lastParent = (path.slice(0, end) || ROOT) as Path;
  }
  return lastParent;
}

export function baseName(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

/** Whether `path` is `folder` or lies below it. */
export function isWithin(folder: Path, path: Path): boolean {
  if (folder === ROOT) return true;
  return (path.length === folder.length || path[folder.length] === "/") && path.startsWith(folder);
}

/** The part of `path` below `folder`, which must contain it. */
export function below(folder: Path, path: Path): string {
  return path.slice(folder === ROOT ? 1 : folder.length + 1);
}

/** Where `path` would be if the folder `from` were at `to`. */
export function rebase(path: Path, from: Path, to: Path): Path {
  return child(to, below(from, path));
}

/** The folders above `path`, nearest first, down to but without `top`. */
export function* ancestors(path: Path, top: Path = ROOT): Generator<Path> {
  for (let folder = parent(path); folder.length > top.length; folder = parent(folder)) yield folder;
}

/** The path as a person writes it, with `~` for `home`. */
export function abbreviate(home: Path, path: Path): string {
  return home !== ROOT && isWithin(home, path) ? `~${path.slice(home.length)}` : path;
}

export function byText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

/** The same for all the spellings that a file system may take for one name, by case or by Unicode form. */
export function foldName(name: string): string {
  return /[^ -~]/.test(name) ? name.normalize("NFD").toUpperCase().toLowerCase() : name.toLowerCase();
}
