/**
 * Which lines differ between two texts. The answer is the shortest where that is quick to find, since the time for it
 * grows with the square of the edits. Otherwise it is correct, and may be longer.
 */
import { NONE, pairFromStart, type Partners } from "./edit_search.ts";

/** Old lines that give way to new ones. Lines count from 0, and an end is not included. */
export interface Change {
  readonly oldStart: number;
  readonly oldEnd: number;
  readonly newStart: number;
  readonly newEnd: number;
}

const MOST_EXACT_EDITS = 5000;

/** A rough search looks this far ahead, divided by the number of lines. */
const ROUGH_EFFORT = 4_000_000;

/** A text with a number for each line, and how often it has each number. */
interface Numbered {
  readonly lines: Int32Array;
  readonly counts: Int32Array;
}

function numbered(oldLines: readonly string[], newLines: readonly string[]): [Numbered, Numbered] {
  const numbers = new Map<string, number>();
  const number = (texts: readonly string[]): Numbered => {
    const lines = new Int32Array(texts.length);
    const counts = new Int32Array(oldLines.length + newLines.length);
    texts.forEach((text, index) => {
      const line = numbers.getOrInsert(text, numbers.size);
      lines[index] = line;
      counts[line]!++;
    });
    return { lines, counts };
  };
  return [number(oldLines), number(newLines)];
}

function exactPartners(before: Numbered, after: Numbered): Partners | undefined {
  const leastEdits = before.counts.reduce(
    (sum, count, line) => sum + Math.abs(count - after.counts[line]!),
    0,
  );
  if (leastEdits > MOST_EXACT_EDITS) return undefined;
  const partners = new Int32Array(before.lines.length).fill(NONE);
  const [oldCount, newCount] = pairFromStart(before.lines, after.lines, MOST_EXACT_EDITS, partners);
  return oldCount === before.lines.length && newCount === after.lines.length ? partners : undefined;
}

interface Anchor {
  readonly oldIndex: number;
  readonly newIndex: number;
  readonly previous?: Anchor;
}

/** Of the lines that each side has once, the most that are in the same order on both. */
function anchors(before: Int32Array, after: Int32Array, isUnique: (line: number) => boolean): Anchor[] {
  const newIndexes = new Map<number, number>();
  after.forEach((line, index) => isUnique(line) && newIndexes.set(line, index));
  // For each length, the chain that ends earliest in the new text.
  const chains: Anchor[] = [];
  before.forEach((line, oldIndex) => {
    const newIndex = newIndexes.get(line);
    if (newIndex === undefined) return;
    let [low, high] = [0, chains.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (chains[middle]!.newIndex < newIndex) low = middle + 1;
      else high = middle;
    }
    chains[low] = { oldIndex, newIndex, previous: chains[low - 1] };
  });
  const longest: Anchor[] = [];
  for (let anchor = chains.at(-1); anchor; anchor = anchor.previous) longest.push(anchor);
  return longest.reverse();
}

/** Pairs the anchors, and between them takes the best path of a few edits, again and again. */
function pairAround(fixed: readonly Anchor[], before: Int32Array, after: Int32Array): Partners {
  const partners = new Int32Array(before.length).fill(NONE);
  const edits = Math.max(16, Math.min(1000, ROUGH_EFFORT / (before.length + after.length)));
  let [oldAt, newAt] = [0, 0];
  for (const { oldIndex, newIndex } of [...fixed, { oldIndex: before.length, newIndex: after.length }]) {
    while (oldAt < oldIndex && newAt < newIndex) {
      const [oldPart, newPart] = [before.subarray(oldAt, oldIndex), after.subarray(newAt, newIndex)];
      const [oldCount, newCount] = pairFromStart(oldPart, newPart, edits, partners.subarray(oldAt), newAt);
      [oldAt, newAt] = [oldAt + oldCount, newAt + newCount];
    }
    if (oldIndex < before.length) partners[oldIndex] = newIndex;
    [oldAt, newAt] = [oldIndex + 1, newIndex + 1];
  }
  return partners;
}

/** The lines that the other text has too, and where each stands in its own. */
function sharedLines({ lines }: Numbered, other: Numbered): { lines: Int32Array; indexes: Int32Array } {
  const indexes = lines.map((_, index) => index).filter((index) => other.counts[lines[index]!]! > 0);
  return { lines: indexes.map((index) => lines[index]!), indexes };
}

function roughPartners(before: Numbered, after: Numbered): Partners {
  const [oldShared, newShared] = [sharedLines(before, after), sharedLines(after, before)];
  const isUnique = (line: number): boolean => before.counts[line] === 1 && after.counts[line] === 1;
  const fixed = anchors(oldShared.lines, newShared.lines, isUnique);
  const partners = new Int32Array(before.lines.length).fill(NONE);
  pairAround(fixed, oldShared.lines, newShared.lines).forEach((partner, index) => {
    if (partner !== NONE) partners[oldShared.indexes[index]!] = newShared.indexes[partner]!;
  });
  return partners;
}

export function findChanges(oldLines: readonly string[], newLines: readonly string[]): Change[] {
  const [before, after] = numbered(oldLines, newLines);
  const partners = exactPartners(before, after) ?? roughPartners(before, after);
  const changes: Change[] = [];
  let [oldStart, newStart] = [0, 0];
  for (let oldEnd = 0; oldEnd <= oldLines.length; oldEnd++) {
    const newEnd = partners[oldEnd] ?? newLines.length;
    if (newEnd === NONE) continue;
    if (oldEnd > oldStart || newEnd > newStart) changes.push({ oldStart, oldEnd, newStart, newEnd });
    oldStart = oldEnd + 1;
    newStart = newEnd + 1;
  }
  return changes;
}
