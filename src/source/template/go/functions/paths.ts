/** Functions of a path's text. None looks at the disk. */
import { type Functions, string, takes } from "./function.ts";
import { toTexts } from "./strings.ts";

export function clean(path: string): string {
  const isAbsolute = path.startsWith("/");
  const names: string[] = [];
  for (const name of path.split("/")) {
    if (name === "" || name === ".") continue;
    if (name !== "..") names.push(name);
    else if (names.length > 0 && names.at(-1) !== "..") names.pop();
    else if (!isAbsolute) names.push(name);
  }
  return (isAbsolute ? "/" : "") + names.join("/") || ".";
}

export function joinPath(parts: readonly string[]): string {
  const path = parts.filter(Boolean).join("/");
  return path && clean(path);
}

export function base(path: string): string {
  return path === "" ? "." : path.split("/").findLast(Boolean) ?? "/";
}

const dir = takes([string], (path) => clean(path.slice(0, path.lastIndexOf("/") + 1)));
const ext = takes([string], (path) => /\.[^./]*$/.exec(path)?.[0] ?? "");
const isAbs = takes([string], (path) => path.startsWith("/"));

export const PATHS: Functions = {
  joinPath: (parts) => joinPath(toTexts(parts)),
  base: takes([string], base),
  clean: takes([string], clean),
  dir,
  ext,
  isAbs,
  osBase: takes([string], base),
  osClean: takes([string], clean),
  osDir: dir,
  osExt: ext,
  osIsAbs: isAbs,
};
