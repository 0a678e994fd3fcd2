/** Finds, in an edited line, what has become of the values that tags printed on it. */
import { changedWords, NEARBY, sharedEnd, sharedStart, vocabulary, wordAfter, wordBefore } from "./words.ts";

export interface Range {
  readonly start: number;
  readonly end: number;
}

export interface Value extends Range {
  /** It is empty, and text that is typed in its place is meant for it. */
  readonly isBlankToFill: boolean;
}

interface Line {
  readonly old: string;
  readonly edited: string;
  readonly values: readonly Value[];
  /** The literal text before each value, and after the last. */
  readonly gaps: readonly string[];
}

const textOf = (line: string, { start, end }: Range): string => line.slice(start, end);

/** If all of the literal text is still there, the values are what lies between. */
function betweenGaps({ old, edited, values, gaps }: Line): Range[] | undefined {
  const last = edited.length - gaps.at(-1)!.length;
  if (!edited.startsWith(gaps[0]!) || !edited.endsWith(gaps.at(-1)!)) return undefined;
  const ranges: Range[] = [];
  let start = gaps[0]!.length;
  for (const [index, value] of values.entries()) {
    const [text, gap] = [textOf(old, value), gaps[index + 1]!];
    let end = last;
    if (index < values.length - 1) {
      // A value may hold the gap's text, so a value that has stayed is the better guide.
      end = edited.startsWith(text, start) ? edited.indexOf(gap, start + text.length) : -1;
      if (end < 0) end = edited.indexOf(gap + textOf(old, values[index + 1]!), start);
      if (end < 0 && gap !== "") end = edited.indexOf(gap, start);
    }
    if (end < start) return undefined;
    ranges.push({ start, end });
    start = end + gap.length;
  }
  return ranges;
}

/** The range of a value that is still there at `start`, with the text that now goes on with its word. */
function withWord({ old, edited }: Line, value: Range, start: number): Range {
  const text = textOf(old, value);
  const end = start + text.length;
  // Where literal text went on with the word before, as in `12px`, it still does.
  const before = wordBefore(old.slice(0, value.start), text) ? 0 : wordBefore(edited.slice(0, start), text);
  const after = wordAfter(text, old.slice(value.end)) ? 0 : wordAfter(text, edited.slice(end));
  return { start: start - before, end: end + after };
}

const MOST_PLACES_TRIED = 100;

/** Each value as it was, where the text around it is most like that before. It may not be part of a new word. */
function unchanged(line: Line): Range[] | undefined {
  const { old, edited, values } = line;
  // The latest start of each value that leaves room for those after it.
  const latest: number[] = [];
  let limit = edited.length;
  for (const value of values.toReversed()) {
    limit = edited.slice(0, limit).lastIndexOf(textOf(old, value));
    if (limit < 0) return undefined;
    latest.unshift(limit);
  }
  const ranges: Range[] = [];
  for (const [index, value] of values.entries()) {
    const text = textOf(old, value);
    let best: { range: Range; score: number } | undefined;
    let start = edited.indexOf(text, ranges.at(-1)?.end);
    for (let tried = 0; tried < MOST_PLACES_TRIED && start >= 0 && start <= latest[index]!; tried++) {
      const range = withWord(line, value, start);
      const score = sharedEnd(old.slice(0, value.start).slice(-NEARBY), edited.slice(0, start)) +
        sharedStart(old.slice(value.end, value.end + NEARBY), edited.slice(start + text.length));
      if (textOf(edited, range) === text && score > (best?.score ?? -1)) best = { range, score };
      if (best && best.score >= Math.min(value.start, NEARBY) + Math.min(old.length - value.end, NEARBY)) {
        break;
      }
      start = edited.indexOf(text, start + 1);
    }
    if (!best) return undefined;
    ranges.push(best.range);
  }
  return ranges;
}

/** By the words on both sides of each value, if the line is still plainly the same one. */
function betweenWords({ old, edited, values, gaps }: Line): Range[] | undefined {
  const literalWords = vocabulary(gaps.join(" "));
  if (literalWords.intersection(vocabulary(edited)).size * 2 <= literalWords.size) return undefined;
  const changes = changedWords(old, edited);
  /** Where a character of the old line is now, unless it has changed. */
  const moved = (offset: number): number | undefined => {
    const change = changes.findLast(({ oldStart }) => oldStart <= offset);
    if (!change) return offset;
    return offset < change.oldEnd ? undefined : offset + change.newEnd - change.oldEnd;
  };
  const ranges: Range[] = [];
  for (const value of values) {
    const before = value.start === 0 ? -1 : moved(value.start - 1);
    const end = value.end === old.length ? edited.length : moved(value.end);
    if (before === undefined || end === undefined || before + 1 < (ranges.at(-1)?.end ?? 0)) return undefined;
    ranges.push({ start: before + 1, end });
  }
  return ranges;
}

const COMMENT = /(?<=\S)\s+(?:#|;|\/\/)(?:\s|$)/;

/** Leaves out the text that was added beside a value and does not go on with its word. */
function narrowed({ old, edited }: Line, value: Value, range: Range): Range {
  const [was, whole] = [textOf(old, value), textOf(edited, range)];
  const comment = COMMENT.test(was) ? -1 : whole.search(COMMENT);
  const now = comment < 0 ? whole : whole.slice(0, comment);
  const { start } = range;
  if (was === "") {
    return { start, end: value.isBlankToFill && now === now.trim() ? start + now.length : start };
  }
  const around = (at: number): Range => ({
    start: start + at - wordBefore(now.slice(0, at), was),
    end: start + at + was.length + wordAfter(was, now.slice(at + was.length)),
  });
  if (!now.includes(was)) return { start, end: start + now.length };
  const [first, last] = [around(now.indexOf(was)), around(now.lastIndexOf(was))];
  if (textOf(edited, first) === was) return first;
  // Since the value changes anyway, it takes all of the new text.
  return textOf(edited, last) === was ? last : { start, end: start + now.length };
}

/** The range of each value in the edited line. Undefined if that is not plain. */
export function findValues(old: string, edited: string, values: readonly Value[]): Range[] | undefined {
  const gaps = [...values, { start: old.length }].map(({ start }, index) =>
    old.slice(values[index - 1]?.end ?? 0, start)
  );
  const line = { old, edited, values, gaps };
  const narrow = (ranges: Range[] | undefined): Range[] | undefined =>
    ranges?.map((range, index) => narrowed(line, values[index]!, range));
  const changedValues = (ranges: readonly Range[]): number =>
    ranges.filter((range, index) => textOf(edited, range) !== textOf(old, values[index]!)).length;

  const exact = narrow(betweenGaps(line));
  // With several values, a gap may have been found in the wrong place.
  if (exact && (values.length === 1 || changedValues(exact) === 0)) return exact;
  const found = exact ?? narrow(betweenWords(line));
  if (found && values.length === 1) return found;
  return unchanged(line) ?? found;
}
