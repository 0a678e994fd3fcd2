/** Finds the paths that match a pattern with `*`, `?`, `[a-z]`, `{a,b}` and `**`. */
import { type Disk, nodeBehind, tryFollow } from "../../../system/disk.ts";
import { unlessFailure } from "../../../system/errors.ts";
import { absolute, type Path } from "../../../system/path.ts";
import { checkItems, spend } from "../budget.ts";
import { Regex } from "./regex/regex.ts";

function alternativesOf(pattern: string): string[] {
  spend(pattern.length);
  const braces = /(?<!\\)\{([^{}]*)\}/.exec(pattern);
  if (!braces) return [pattern];
  const [before, after] = [pattern.slice(0, braces.index), pattern.slice(braces.index + braces[0].length)];
  return braces[1]!.split(",").flatMap((choice) => alternativesOf(before + choice + after));
}

function regexFor(name: string, ignoresCase: boolean): Regex {
  const source = name.replace(/\[[!^]?[^\]]+\]|\\?[^]/gu, (part) => {
    if (part === "*" || part === "?") return part === "*" ? ".*" : ".";
    if (part.length > 2) return part.replace(/^\[!/, "[^");
    return `\\Q${part.replace(/^\\(?=[^])/, "")}\\E`;
  });
  return new Regex(`(?s${ignoresCase ? "i" : ""})^${source}$`);
}

/** A relative pattern starts at `start`, and gives relative paths. */
export function glob(disk: Disk, start: Path, pattern: string, { ignoresCase = false } = {}): string[] {
  const found = new Set<string>();
  const childrenOf = (folder: string): ReturnType<Disk["list"]> => {
    const real = tryFollow(disk, absolute(start, folder || "."));
    return real && disk.node(real).kind === "folder" ? unlessFailure(() => disk.list(real)) ?? [] : [];
  };
  const visit = (path: string, [name, ...rest]: readonly string[]): void => {
    spend(10);
    checkItems(found.size);
    const below = (child: string): string => path === "" || path === "/" ? path + child : `${path}/${child}`;
    if (name === undefined) {
      if (path !== "") found.add(path);
    } else if (name === "**") {
      visit(path, rest);
      for (const child of childrenOf(path)) {
        if (child.kind === "folder") visit(below(child.name), [name, ...rest]);
        else if (rest.length === 0) visit(below(child.name), []);
      }
    } else if (/[*?[\\]/.test(name) || (ignoresCase && /\p{L}/u.test(name))) {
      const regex = regexFor(name, ignoresCase);
      for (const child of childrenOf(path)) if (regex.test(child.name)) visit(below(child.name), rest);
    } else if (nodeBehind(disk, absolute(start, below(name))).kind !== "absent") visit(below(name), rest);
  };
  for (const one of alternativesOf(pattern)) {
    visit(one.startsWith("/") ? "/" : "", one.split("/").filter(Boolean));
  }
  return [...found];
}
