/** The patterns of `.chezmoiignore` and `.chezmoiremove`. They match whole paths of targets, and any `!` wins. */
import { globToRegExp } from "@std/path";
import { type Disk, tryFollow } from "../../../system/disk.ts";
import { child, type Path } from "../../../system/path.ts";

function regExpOf(pattern: string): RegExp {
  // `folder/**` is what the folder holds, and not the folder.
  return globToRegExp(pattern.replace(/\/\*\*$/, "/**/*"), { extended: false, globstar: true });
}

export class TargetPatterns {
  readonly #wanted = new Map<string, RegExp>();
  readonly #excepted: RegExp[] = [];

  /** `text` is a rendered file's, and `folder` the target of the folder that has it. */
  add(text: string, folder: string): void {
    for (const line of text.split("\n").map((line) => line.replace(/(^|\s)#.*/, "").trim()).filter(Boolean)) {
      const isException = line.startsWith("!");
      const parts = `${folder}/${line.slice(isException ? 1 : 0)}`.split("/").filter((part) =>
        part !== "" && part !== "."
      );
      if (parts.length === 0 || parts.includes("..")) continue;
      const pattern = parts.join("/");
      if (isException) this.#excepted.push(regExpOf(pattern));
      else this.#wanted.set(pattern, regExpOf(pattern));
    }
  }

  matches(target: string): boolean {
    const matches = (pattern: RegExp): boolean => pattern.test(target);
    return this.#wanted.values().some(matches) && !this.#excepted.some(matches);
  }

  /** What the home has at these patterns, by paths below it. No link to a folder is entered for a wildcard. */
  findIn(disk: Disk, home: Path): string[] {
    const found = new Set<string>();
    const visit = (above: string, [part, ...deeper]: readonly string[]): void => {
      if (part === undefined) return void found.add(above);
      const inner = (name: string): string => above === "" ? name : `${above}/${name}`;
      if (!/[*?[{\\]/.test(part)) return visit(inner(part), deeper);
      const folder = tryFollow(disk, child(home, above));
      const children = folder && disk.node(folder).kind === "folder" ? disk.list(folder) : [];
      if (part === "**" && deeper.length > 0) visit(above, deeper);
      for (const { name, kind } of children.filter(({ name }) => regExpOf(part).test(name))) {
        if (deeper.length === 0) found.add(inner(name));
        else if (kind === "folder") visit(inner(name), part === "**" ? [part, ...deeper] : deeper);
      }
    };
    for (const pattern of this.#wanted.keys()) visit("", pattern.split("/"));
    return [...found].filter((target) => this.matches(target));
  }
}
