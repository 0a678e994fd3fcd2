/** Tells dotfiler's own flags from git's, in a line that is passed to git. */
import { type Flags, longName } from "./flags.ts";

/** Flags that git has too, or that only stand for one of git's. */
const GITS = ["quiet", "verbose", "message", "all"];

/** Git's flags whose value may be any text, and so look like one of ours. */
const TAKES_TEXT = /^(-[a-z]*[mFo]|--(message|file|author|trailer|push-option))$/;

/** A `D` among single letters, before any letter that takes the rest as its value. Git has no `-D` here. */
const HAS_DRY_RUN = /^(-[^-mFCctSo]*?)D(.*)$/s;

export function splitForGit(flags: Flags, words: readonly string[]): { ours: string[]; gits: string[] } {
  const own = Object.entries(flags).filter(([key]) => !GITS.includes(key));
  const [ours, gits, rest] = [[] as string[], [] as string[], [...words]];
  for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
    const [, beforeD, afterD] = HAS_DRY_RUN.exec(word) ?? [];
    const [, flag] = own.find((pair) => word.split("=")[0] === `--${longName(...pair)}`) ?? [];
    if (word === "--") gits.push(word, ...rest.splice(0));
    else if (flag) ours.push(word, ...rest.splice(0, flag.value && !word.includes("=") ? 1 : 0));
    else if (word === "-y" || word === "-h") ours.push(word);
    else if (beforeD !== undefined) {
      ours.push("-D");
      if (word !== "-D") rest.unshift(beforeD + afterD);
    } else gits.push(word, ...rest.splice(0, TAKES_TEXT.test(word) ? 1 : 0));
  }
  return { ours, gits };
}
