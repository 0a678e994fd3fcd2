/** Finds the packages that want one path. What the old tool did about that is each reader's to say. */
import { foldersAbove } from "../../git/entries.ts";

export interface Claim<Owner> {
  readonly owner: Owner;
  readonly target: string;
}

/** Each two claims to one target, in the order of the later one. */
export function* sameTargets<C extends Claim<unknown>>(
  claims: Iterable<C>,
): Generator<[earlier: C, later: C]> {
  const byTarget = new Map<string, C[]>();
  for (const claim of claims) {
    const earlier = byTarget.getOrInsertComputed(claim.target, () => []);
    for (const other of earlier) yield [other, claim];
    earlier.push(claim);
  }
}

/** Each two claims of which one has its target inside the other's. */
export function* nestedTargets<C extends Claim<unknown>>(
  claims: Iterable<C>,
): Generator<[outer: C, inner: C]> {
  const byTarget = Map.groupBy(claims, ({ target }) => target);
  for (const [target, inners] of byTarget) {
    for (const folder of foldersAbove(target)) {
      for (const outer of byTarget.get(folder) ?? []) {
        for (const inner of inners) yield [outer, inner];
      }
    }
  }
}
