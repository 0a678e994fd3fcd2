/** What a name such as `.zshrc##os.Linux,class.Work` says. */
import { type Fact, FACTS } from "./facts.ts";

export const YADM_FOLDER = ".config/yadm";
/** Alternates in here are placed as if they stood at the top. */
export const ALT_FOLDER = `${YADM_FOLDER}/alt`;

/** It marks a file that only dotfiler can place. */
export const OWN_FIELD = "dotfiler";

const SHORT: Readonly<Record<Fact, string>> = {
  arch: "a",
  os: "o",
  distro: "d",
  distro_family: "f",
  class: "c",
  hostname: "h",
  user: "u",
};

export interface Condition {
  readonly fact: Fact | "default";
  readonly value: string;
  readonly isNegated: boolean;
}

export interface AlternateName {
  readonly conditions: readonly Condition[];
  /** The processor of a template. */
  readonly template?: string;
  /** A field that is no condition, which rules the file out. */
  readonly unknown?: string;
}

export function isAlternate(name: string): boolean {
  return /.##./s.test(name);
}

/** Whether the path is an alternate, or lies in one. */
export function hasAlternate(relative: string): boolean {
  return relative.split("/").some(isAlternate);
}

/** The path below the home, for a path below the repo. */
export function plainPath(relative: string): string {
  if (!hasAlternate(relative)) return relative;
  const inner = relative.startsWith(`${ALT_FOLDER}/`) ? relative.slice(ALT_FOLDER.length + 1) : relative;
  return inner.split("/").map((name) => isAlternate(name) ? name.slice(0, name.indexOf("##", 1)) : name)
    .join("/");
}

export function parseAlternate(name: string): AlternateName {
  const conditions: Condition[] = [];
  for (const field of name.slice(name.indexOf("##", 1) + 2).replace(/,$/, "").split(",")) {
    const [, not, label = "", value = ""] = /^(~?)([^.]*)\.?(.*)$/s.exec(field)!;
    const fact = FACTS.find((fact) => label === fact || label === SHORT[fact]);
    if (fact) conditions.push({ fact, value, isNegated: not !== "" });
    else if (not) return { conditions, unknown: field };
    else if (label === "default") conditions.push({ fact: "default", value, isNegated: false });
    // yadm reads no further, so a condition that comes after this one does not count.
    else if (["t", "template", "yadm"].includes(label)) return { conditions, template: value || "default" };
    else if (!["e", "extension", OWN_FIELD].includes(label)) return { conditions, unknown: field };
  }
  return { conditions };
}
