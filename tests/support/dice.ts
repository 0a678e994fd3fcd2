// Seeded choices, so that a sequence does the same each time.
import { createHash } from "node:crypto";

const hash = (text) => createHash("sha256").update(text).digest().readUInt32BE();

export class Dice {
  constructor(seed) {
    this.seed = seed;
    this.throws = 0;
  }

  /** A whole number from 0 up to, but not including, `bound`. */
  below(bound) {
    return hash(`${this.seed} ${this.throws++}`) % bound;
  }

  chance(percent) {
    return this.below(100) < percent;
  }

  /**
   * One of these names, or undefined if there is none. Each name gets its own score, so the same one wins
   * after shrinking has taken others out of the list.
   */
  pick(names) {
    const salt = this.below(2 ** 32);
    return names.toSorted((a, b) => hash(`${salt} ${a}`) - hash(`${salt} ${b}`))[0];
  }

  /** A key of `weights`, as often as its weight says. */
  weighted(weights) {
    const keys = Object.entries(weights).flatMap(([key, weight]) => Array(weight).fill(key));
    return keys[this.below(keys.length)];
  }
}
