/** Comparing two versions of a line. */
import { type Change, findChanges } from "../../../system/line_changes.ts";

/** Runs of letters, runs of digits, and each other character. */
export function wordsOf(text: string): string[] {
  return text.match(/[\p{L}_]+|\p{N}+|[^]/gu) ?? [];
}

/** Which words differ. The ranges count characters. */
export function changedWords(before: string, after: string): Change[] {
  const offsetsOf = (words: readonly string[]): number[] => {
    const offsets = [0];
    for (const word of words) offsets.push(offsets.at(-1)! + word.length);
    return offsets;
  };
  const [oldWords, newWords] = [wordsOf(before), wordsOf(after)];
  const [oldOffsets, newOffsets] = [offsetsOf(oldWords), offsetsOf(newWords)];
  return findChanges(oldWords, newWords).map(({ oldStart, oldEnd, newStart, newEnd }) => ({
    oldStart: oldOffsets[oldStart]!,
    oldEnd: oldOffsets[oldEnd]!,
    newStart: newOffsets[newStart]!,
    newEnd: newOffsets[newEnd]!,
  }));
}

export function sharedStart(a: string, b: string): number {
  let length = 0;
  while (length < a.length && a[length] === b[length]) length++;
  return length;
}

export function sharedEnd(a: string, b: string): number {
  let length = 0;
  while (length < a.length && a.at(-1 - length) === b.at(-1 - length)) length++;
  return length;
}

/** Its different words, without white space. */
export function vocabulary(text: string): Set<string> {
  return new Set(wordsOf(text).filter((word) => word.trim() !== ""));
}

/** From 0, for no word in common, to 1. */
export function likeness(a: ReadonlySet<string>, b: ReadonlySet<string>): number {
  return 2 * a.intersection(b).size / (a.size + b.size || 1);
}

/** How many characters of `after` go on with the word that `text` ends in, as `.org` does with `me@x`. */
export function wordAfter(text: string, after: string): number {
  if (!/[\p{L}\p{N}_]$/u.test(text.slice(-2))) return 0;
  return /^(?:[.@+-]?[\p{L}\p{N}_])*/u.exec(after)![0].length;
}

/** No more than this is read beside a value, since one long line may hold thousands. */
export const NEARBY = 200;

/** The same for the characters of `before`, and the word that `text` starts with. A number's sign counts. */
export function wordBefore(before: string, text: string): number {
  const backwards = (part: string): string => [...part].reverse().join("");
  const length = wordAfter(backwards(text.slice(0, 2)), backwards(before.slice(-NEARBY)));
  return length === 0 && before.endsWith("-") && /^\d/.test(text) ? 1 : length;
}
