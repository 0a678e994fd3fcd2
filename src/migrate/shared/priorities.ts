/** Packages that want one path. Between equals that is an error, so they get priorities. */
import { abbreviate, below, type Path } from "../../system/path.ts";
import { listed } from "../../system/words.ts";
import type { Description } from "../description.ts";
import type { Item } from "./survey.ts";

/** The winner's own priority must be settled already. */
export function giveWay({ manifest: { packages = {} } }: Description, loser: string, winner: string): void {
  const spec = packages[loser]!;
  spec.priority = Math.min(spec.priority ?? 0, (packages[winner]!.priority ?? 0) - 1);
}

export interface Contender {
  /** The name that `addPackage` gave. */
  readonly name: string;
  readonly items: readonly Item[];
}

/** The contenders come in order of precedence. What an active one loses is listed. */
export function settleRivals(description: Description, contenders: readonly Contender[]): void {
  const { manifest: { packages = {} }, repo, home } = description;
  const claims = new Map<Path, [string, Item][]>();
  for (const { name, items } of contenders) {
    const spec = packages[name]!;
    const lost: [string, Item][] = [];
    for (const item of items.filter(({ fate }) => fate !== "skip")) {
      const earlier = claims.getOrInsert(item.target, []);
      for (const [rival, theirs] of earlier) {
        if (rival === name || (theirs.isFolder && item.isFolder)) continue;
        giveWay(description, name, rival);
        if (spec.enabled !== false && packages[rival]!.enabled !== false) lost.push([rival, item]);
      }
      earlier.push([name, item]);
    }
    for (const [rival, pairs] of Map.groupBy(lost, ([rival]) => rival)) {
      description.omit(
        repo,
        listed(pairs.map(([, { source }]) => below(repo, source))),
        `the package ${rival} also gives ${
          listed(pairs.map(([, { target }]) => abbreviate(home, target)))
        }, and has the higher priority`,
      );
    }
  }
}

export interface Claim {
  readonly name: string;
  /** The files, and the folders that are linked whole. */
  readonly targets: readonly string[];
  /** It leaves a target to an earlier claim. */
  readonly yields?: boolean;
}

/** For a tool that works through a list, whose order settles overlaps. A manifest has no order. */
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

  applyTo({ manifest: { packages = {} } }: Description): void {
    for (const [name, spec] of Object.entries(packages)) spec.priority = this.priorityOf(name);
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
