/**
 * Myers' search for the fewest edits between two lists of numbers. The `diff` package is far slower at it, and has
 * no answer when it is cut short. Of equally short answers this picks the same one, and a test holds it to that.
 */

/** For each old item, the index of the new item that it is kept as. */
export type Partners = Int32Array;

export const NONE = -1;

/** Runs of equal items cost time too. A search ends when it has passed over this many. */
const MOST_COMPARISONS = 20_000_000;

/**
 * How far into the old list one number of edits can get, on every other diagonal from `lowest` up. A diagonal is an
 * old index less a new one.
 */
interface Round {
  readonly lowest: number;
  readonly reach: Int32Array;
}

function reachOn({ lowest, reach }: Round, diagonal: number): number {
  const index = (diagonal - lowest) >> 1;
  return index >= 0 && index < reach.length ? reach[index]! : NONE;
}

/** The old index after one more edit, which is an addition or a removal, whichever gets further. */
function afterEdit(last: Round, diagonal: number, oldLength: number, newLength: number): number {
  const adding = reachOn(last, diagonal + 1);
  const removing = reachOn(last, diagonal - 1);
  return Math.max(
    adding - diagonal <= newLength ? adding : NONE,
    removing !== NONE && removing < oldLength ? removing + 1 : NONE,
  );
}

function furthestDiagonal({ lowest, reach }: Round): number {
  let [best, mostItems] = [lowest, -1];
  reach.forEach((oldIndex, index) => {
    const diagonal = lowest + 2 * index;
    const items = 2 * oldIndex - diagonal;
    if (oldIndex !== NONE && items > mostItems) [best, mostItems] = [diagonal, items];
  });
  return best;
}

function searchRounds(before: Int32Array, after: Int32Array, mostEdits: number): Round[] {
  const [oldLength, newLength] = [before.length, after.length];
  const rounds: Round[] = [];
  let [lowest, highest, comparisons] = [0, 0, 0];
  while (rounds.length <= mostEdits && comparisons <= MOST_COMPARISONS) {
    const last = rounds.at(-1);
    const reach = new Int32Array((highest - lowest) / 2 + 1).fill(NONE);
    rounds.push({ lowest, reach });
    let [nextLowest, nextHighest] = [lowest - 1, highest + 1];
    for (let diagonal = lowest; diagonal <= highest; diagonal += 2) {
      const start = last ? afterEdit(last, diagonal, oldLength, newLength) : 0;
      if (start === NONE) continue;
      const end = Math.min(oldLength, newLength + diagonal);
      let at = start;
      while (at < end && before[at] === after[at - diagonal]) at++;
      comparisons += at - start;
      reach[(diagonal - lowest) >> 1] = at;
      if (at < end) continue;
      if (diagonal === oldLength - newLength) return rounds;
      // One list is used up, so no diagonal beyond this one can do better.
      if (at < oldLength) nextLowest = diagonal + 1;
      else {
        nextHighest = diagonal - 1;
        break;
      }
    }
    [lowest, highest] = [nextLowest, nextHighest];
  }
  return rounds;
}

/**
 * Pairs the equal items on the path that gets furthest with `mostEdits`, and says how many items of each list that
 * path covers. `offset` is added to each new index that goes into `partners`.
 */
export function pairFromStart(
  before: Int32Array,
  after: Int32Array,
  mostEdits: number,
  partners: Partners,
  offset = 0,
): [oldCount: number, newCount: number] {
  const rounds = searchRounds(before, after, mostEdits);
  let diagonal = furthestDiagonal(rounds.at(-1)!);
  const oldCount = reachOn(rounds.at(-1)!, diagonal);
  const newCount = oldCount - diagonal;
  for (let edits = rounds.length - 1; edits >= 0; edits--) {
    const last = edits > 0 ? rounds[edits - 1] : undefined;
    const start = last ? afterEdit(last, diagonal, before.length, after.length) : 0;
    const end = reachOn(rounds[edits]!, diagonal);
    for (let at = start; at < end; at++) partners[at] = offset + at - diagonal;
    // Where both edits get as far, it is the addition.
    if (last) diagonal += reachOn(last, diagonal + 1) === start ? 1 : -1;
  }
  return [oldCount, newCount];
}
