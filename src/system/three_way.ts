/** Merges two edited versions of a text, line by line. Only edits to the same lines clash. */
import { isBinary } from "./bytes.ts";
import { type Change, findChanges } from "./line_changes.ts";
import { markOf, readLineMarks, splitLines } from "./line_marks.ts";

/** The merged text twice, with each side's lines where the two clash. With no clash they are the same. */
export interface Merged {
  readonly mine: Uint8Array;
  readonly theirs: Uint8Array;
}

type Side = keyof Merged;

/** One side has put `length` lines in place of those from `start` up to `end`. */
interface Edit {
  readonly side: Side;
  readonly start: number;
  readonly end: number;
  readonly length: number;
}

/** A run of lines that were each rewritten counts as so many edits, so that only those on both sides clash. */
function asEdits(side: Side, { oldStart, oldEnd, newStart, newEnd }: Change): Edit[] {
  const length = newEnd - newStart;
  if (length !== oldEnd - oldStart) return [{ side, start: oldStart, end: oldEnd, length }];
  return Array.from({ length }, (_, n) => ({ side, start: oldStart + n, end: oldStart + n + 1, length: 1 }));
}

/** Edits that bear on the same lines of the old version. */
interface Group {
  readonly start: number;
  end: number;
  readonly edits: Edit[];
}

function inGroups(edits: readonly Edit[]): Group[] {
  const groups: Group[] = [];
  for (const edit of edits.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    const last = groups.at(-1);
    const bothInsertHere = last?.start === edit.end;
    if (last && (edit.start < last.end || bothInsertHere)) {
      last.end = Math.max(last.end, edit.end);
      last.edits.push(edit);
    } else groups.push({ start: edit.start, end: edit.end, edits: [edit] });
  }
  return groups;
}

/** A last line with no line end gets one if the other side has added lines below it. */
function joinLines(lines: readonly Uint8Array[]): Uint8Array {
  const bytes = new Uint8Array(lines.reduce((sum, line) => sum + line.length + 1, 0));
  let length = 0;
  for (const line of lines) {
    if (length > 0 && bytes[length - 1] !== 10) bytes[length++] = 10;
    bytes.set(line, length);
    length += line.length;
  }
  return bytes.subarray(0, length);
}

/** `marks` are those of the version that both started from. Undefined if these cannot be merged by lines. */
export function mergeThreeWays(marks: string, versions: Merged): Merged | undefined {
  const old = readLineMarks(marks)?.map(String);
  if (old === undefined || isBinary(versions.mine) || isBinary(versions.theirs)) return undefined;
  const lines = { mine: splitLines(versions.mine), theirs: splitLines(versions.theirs) };
  const editsOf = (side: Side): Edit[] =>
    findChanges(old, lines[side].map((line) => String(markOf(line)))).flatMap((change) =>
      asEdits(side, change)
    );

  const reached = { mine: 0, theirs: 0 };
  const next = (side: Side, count: number): Uint8Array[] =>
    lines[side].slice(reached[side], reached[side] += count);
  const result = { mine: [] as Uint8Array[][], theirs: [] as Uint8Array[][] };
  const add = (mine: Uint8Array[], theirs = mine): void => {
    result.mine.push(mine);
    result.theirs.push(theirs);
  };

  let oldReached = 0;
  for (const { start, end, edits } of inGroups([...editsOf("mine"), ...editsOf("theirs")])) {
    add(next("mine", start - oldReached), next("theirs", start - oldReached));
    const versionOf = (side: Side): { isEdited: boolean; lines: Uint8Array[] } => {
      const own = edits.filter((edit) => edit.side === side);
      const growth = own.reduce((sum, edit) => sum + edit.length - (edit.end - edit.start), 0);
      return { isEdited: own.length > 0, lines: next(side, end - start + growth) };
    };
    const [mine, theirs] = [versionOf("mine"), versionOf("theirs")];
    if (!theirs.isEdited) add(mine.lines);
    else if (!mine.isEdited) add(theirs.lines);
    else add(mine.lines, theirs.lines);
    oldReached = end;
  }
  add(next("mine", old.length - oldReached), next("theirs", old.length - oldReached));
  return { mine: joinLines(result.mine.flat()), theirs: joinLines(result.theirs.flat()) };
}
