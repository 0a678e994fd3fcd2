/** The options in `.stowrc` files. */
import type { Disk } from "../../../system/disk.ts";
import type { Path } from "../../../system/path.ts";
import { brokenConfig, type Description } from "../../description.ts";
import { textOf } from "../../shared/files.ts";

/** A value, and where it was written. */
export interface Written {
  readonly file: Path;
  readonly key: string;
  readonly text: string;
}

const WITH_VALUE = ["dir", "target", "ignore", "defer", "override"] as const;
/** These change how a run goes, and not the home that it gives. */
const OF_A_RUN = ["verbose", "simulate", "no", "compat", "stow", "restow", "delete"];
const NAMES = [...WITH_VALUE, ...OF_A_RUN, "dotfiles", "no-folding", "adopt"];

export type StowOptions = Record<typeof WITH_VALUE[number], Written[]> & {
  dotfiles: boolean;
  folding: boolean;
};

/** The option's full name, and the value that is joined to it. A long name may be cut short. */
function optionIn(word: string): [name?: string, value?: string] {
  const short = /^-[vnpSRD\d]*(?:([dt])(.+)?)?$/.exec(word);
  if (short) return [short[1] === "d" ? "dir" : short[1] === "t" ? "target" : "verbose", short[2]];
  const [, start, value] = /^--([^=]+)(?:=(.*))?$/.exec(word) ?? [];
  const fitting = NAMES.filter((name) => start !== undefined && name.startsWith(start));
  return [fitting.length === 1 ? fitting[0] : fitting.find((name) => name === start), value];
}

/** Later files add to earlier ones. */
export function readStowOptions(disk: Disk, description: Description, files: readonly Path[]): StowOptions {
  const options: StowOptions = {
    dir: [],
    target: [],
    ignore: [],
    defer: [],
    override: [],
    dotfiles: false,
    folding: true,
  };
  for (const file of files) {
    // Quotes group words, as they do since stow 2.4. There are no comments: stow skips any word that is no option.
    const words = (textOf(disk, file).match(/(?:"[^"\n]*"|'[^'\n]*'|\S)+/g) ?? [])
      .map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, "$1$2")).values();
    for (const word of words) {
      if (!word.startsWith("-")) continue;
      const [name, joined] = optionIn(word);
      const valued = WITH_VALUE.find((known) => known === name);
      if (valued) {
        const text = joined ?? words.next().value;
        if (!text) throw brokenConfig(file, `--${valued}: its value is missing`);
        options[valued].push({ file, key: `--${valued}=${text}`, text });
      } else if (name === "dotfiles") options.dotfiles = true;
      else if (name === "no-folding") options.folding = false;
      else if (name === "adopt") description.omit(file, word, "dotfiler ingest takes a file of the home in");
      else if (name === undefined) description.omit(file, word, "dotfiler does not know this option");
    }
  }
  return options;
}
