/** `when = { … }`: on which machines something applies. Packages of the manifest and install modules share it. */
import * as v from "valibot";
import { archNames, distroNames, hostNames, osNames, which } from "../system/machine.ts";
import { STRINGS, table } from "../system/toml.ts";

const WORDS = v.optional(STRINGS);

export const WHEN = table({ os: WORDS, host: WORDS, arch: WORDS, distro: WORDS, command: WORDS });
export type When = v.InferOutput<typeof WHEN>;

/** True if any plain word holds, or there is none, and no word with a leading `!` does. */
export function matchesAny(words: readonly string[], holds: (word: string) => boolean): boolean {
  const plain = words.filter((word) => !word.startsWith("!"));
  return (plain.length === 0 || plain.some(holds)) &&
    !words.some((word) => word.startsWith("!") && holds(word.slice(1)));
}

/** The first condition that does not hold, in words. Undefined if all do. */
export function unmet(when: When | undefined, searchPath?: string): string | undefined {
  const among = (names: () => string[]) => (word: string): boolean =>
    names().some((name) => name.toLowerCase() === word.toLowerCase());
  const tests = {
    os: among(osNames),
    host: among(hostNames),
    arch: among(archNames),
    distro: among(distroNames),
    command: (word: string): boolean => which(word, searchPath) !== undefined,
  };
  for (const key of Object.keys(when ?? {}) as (keyof When)[]) {
    const words = when![key] ?? [];
    if (!matchesAny(words, tests[key])) return `needs ${key} ${words.join(" or ").replaceAll("!", "not ")}`;
  }
  return undefined;
}
