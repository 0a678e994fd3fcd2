import type { Finished } from "../../system/process.ts";

export type Argv = readonly string[];

/** What a manager may use to look at the machine. Nothing run through it may change anything. */
export interface Probe {
  readonly home: string;
  ask(argv: Argv): Promise<Finished>;
}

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
  /** Which of these are installed, in one query. */
  installed(names: readonly string[], probe: Probe): Promise<(name: string) => boolean>;
  install(names: readonly string[], options: { reinstall: boolean }, probe: Probe): Argv[] | Promise<Argv[]>;
  /** Which of these it does not have, if it can tell from its lists. Undefined while it has no lists. */
  lacking?(names: readonly string[], probe: Probe): Promise<string[] | undefined>;
  /** Run once, before the first install. */
  readonly refresh?: Argv;
  /** In the output of a failed install, a line that is about a package which it does not have. */
  readonly notFound?: RegExp;
  /** How a failed install shows that the lists are missing or old, where only the user may refresh them. */
  readonly badLists?: { readonly symptom: RegExp; readonly hint: string };
  /** What mends the state that an interrupted install leaves, and how that state shows. */
  readonly repair?: { readonly symptom: RegExp; readonly argv: Argv };
}

/** Whether a name is the first word of some line. */
export function listedIn(
  output: string,
  key: (name: string) => string = (name) => name,
): (name: string) => boolean {
  const names = new Set(output.match(/^\S+/gm)?.map(key));
  return (name) => names.has(key(name));
}
