import type { Finished } from "../../system/process.ts";

export type Argv = readonly string[];

/** What a manager may use to look at the machine. Nothing run through it may change anything. */
export interface Probe {
  readonly home: string;
  ask(argv: Argv): Promise<Finished>;
}

/**
 * Undefined for a name that is not satisfied. Otherwise the name to reinstall it by, which is another package's
 * if that one provides it.
 */
export type Installed = (name: string) => string | undefined;

/** A package manager. A new one is a file in this folder and a line in `mod.ts`. */
export interface Manager {
  /** It is there if this is on `PATH`. */
  readonly program: string;
  /** Its packages make up the system, and `system = "…"` names one for all such managers. */
  readonly system?: true;
  readonly needsRoot?: true;
  readonly os?: "darwin";
  /** The names that it would take for a package and nothing else: no flag, no pattern. */
  readonly validName: RegExp;
  /** A name without the version that it asks for, in one spelling for all that mean the same. */
  plainName(name: string): string;
  /** Which of these are satisfied. The number of queries must not grow with the number of names. */
  installed(names: readonly string[], probe: Probe): Promise<Installed>;
  install(names: readonly string[], options: { reinstall: boolean }, probe: Probe): Argv[] | Promise<Argv[]>;
  /** It installs each package by itself, and not all of a call's or none. */
  readonly worksOneByOne?: true;
  /** Which of these it does not have, if it can tell from its lists. Undefined while it has no lists. */
  lacking?(names: readonly string[], probe: Probe): Promise<string[] | undefined>;
  /** Run once, before the first install. */
  readonly refresh?: Argv;
  /** How an install says that it does not have a package: global patterns with a `name`, and maybe a `version`. */
  readonly notFound: readonly RegExp[];
  /** How an install that exits with 0 shows that it may have left a package out. */
  readonly leftOut?: RegExp;
  /** Where the output of a failed install says why, the most telling first. A first group narrows the match. */
  readonly causes: readonly RegExp[];
  /** How a failed install shows that the lists are missing or old, where only the user may refresh them. */
  readonly badLists?: { readonly symptom: RegExp; readonly hint: string };
  /** What mends the state that an interrupted install leaves, and how that state shows. */
  readonly repair?: { readonly symptom: RegExp; readonly argv: Argv };
}

export function linesOf(output: string): string[] {
  return output.split("\n").filter(Boolean);
}
