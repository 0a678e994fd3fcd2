/**
 * Which package wins against which. A manifest has no order, and between equals an overlap is an error, so this
 * becomes `priority`.
 */
import type { Description } from "../description.ts";

type Graph = Map<string, Set<string>>;

/** The length of the longest chain that starts at `name`. */
function longestChain(graph: Graph, name: string, known = new Map<string, number>()): number {
  return known.getOrInsertComputed(name, () => {
    const lengths = [...graph.get(name) ?? []].map((next) => longestChain(graph, next, known) + 1);
    return Math.max(0, ...lengths);
  });
}

export class Ranking {
  readonly #beats: Graph = new Map();
  readonly #losesTo: Graph = new Map();

  /** False, with nothing noted, if that contradicts what was said before. */
  prefer(winner: string, loser: string): boolean {
    if (winner === loser || this.#beats.get(winner)?.has(loser)) return true;
    if (this.#outranks(loser, winner)) return false;
    this.#beats.getOrInsertComputed(winner, () => new Set()).add(loser);
    this.#losesTo.getOrInsertComputed(loser, () => new Set()).add(winner);
    return true;
  }

  #outranks(high: string, low: string, seen = new Set<string>()): boolean {
    if (seen.has(high)) return false;
    seen.add(high);
    return [...this.#beats.get(high) ?? []].some((next) => next === low || this.#outranks(next, low, seen));
  }

  winsAnywhere(name: string): boolean {
    return this.#beats.has(name);
  }

  /** Leaves the packages that win nowhere at the default priority. */
  raiseWinners({ manifest: { packages = {} } }: Description): void {
    for (const [name, spec] of Object.entries(packages)) {
      if (this.#beats.has(name)) spec.priority = longestChain(this.#beats, name);
    }
  }

  /** Leaves the packages that lose nowhere at the default priority. */
  lowerLosers({ manifest: { packages = {} } }: Description): void {
    for (const [name, spec] of Object.entries(packages)) {
      if (this.#losesTo.has(name)) spec.priority = -longestChain(this.#losesTo, name);
    }
  }
}
