/** Tools that work through a list let its order settle overlaps. A manifest has no order, and needs priorities. */

export interface Claim {
  readonly name: string;
  /** The files, and the folders that are linked whole. */
  readonly targets: readonly string[];
  /** It leaves a target to an earlier claim. */
  readonly yields?: boolean;
}

export class Ranking {
  readonly #beats = new Map<string, Set<string>>();

  /** Takes claims that apply together, in order. Returns the winners and losers that contradict an earlier list. */
  add(claims: readonly Claim[]): [winner: string, loser: string][] {
    const owners = new Map<string, string[]>();
    const refused = new Map<string, string>();
    const prefer = (winner: string, loser: string): void => {
      if (winner === loser) return;
      if (this.#outranks(loser, winner)) refused.set(winner, loser);
      else this.#beats.getOrInsertComputed(winner, () => new Set()).add(loser);
    };
    for (const { name, targets, yields } of claims) {
      for (const target of targets) {
        const earlier = owners.getOrInsertComputed(target, () => []);
        for (const other of earlier) yields ? prefer(other, name) : prefer(name, other);
        earlier.push(name);
      }
    }
    // What lies inside a linked folder wins, which opens that folder up: so both are placed.
    for (const [target, names] of owners) {
      for (const { index } of target.matchAll(/\//g)) {
        for (const outer of owners.get(target.slice(0, index)) ?? []) {
          names.forEach((name) => prefer(name, outer));
        }
      }
    }
    return [...refused];
  }

  #outranks(high: string, low: string, seen = new Set<string>()): boolean {
    if (seen.has(high)) return false;
    seen.add(high);
    return [...this.#beats.get(high) ?? []].some((next) => next === low || this.#outranks(next, low, seen));
  }

  /** Undefined for the default, 0. */
  priorityOf(name: string): number | undefined {
    const known = new Map<string, number>();
    const height = (name: string): number =>
      known.getOrInsertComputed(
        name,
        () => Math.max(-1, ...[...this.#beats.get(name) ?? []].map(height)) + 1,
      );
    return height(name) || undefined;
  }
}
