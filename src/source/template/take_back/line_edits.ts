/** Reads the difference between the output and the edited text as lines that were changed, added and deleted. */
import { type Change, findChanges } from "../../../system/line_changes.ts";
import type { Output } from "./output.ts";
import { likeness, vocabulary } from "./words.ts";

/** The output's lines from `start` up to `end` give way to `lines`. Either side may have none. */
export interface LineEdit {
  readonly start: number;
  readonly end: number;
  readonly lines: readonly string[];
  /** Where `lines` start in the edited text. */
  readonly newStart: number;
}

/** Past this many pairs to compare, lines are paired in their order. */
const MOST_PAIRS = 40_000;

/** Makes any pair better than none. */
const PAIR_BONUS = 0.01;

/** Lines that are less alike than this were written anew. */
const LEAST_LIKENESS = 0.4;

type Pair = readonly [oldIndex: number, newIndex: number];

/** The pairs, in order, whose lines are most alike in sum. */
function pairLines(before: readonly Set<string>[], after: readonly Set<string>[]): Pair[] {
  if (before.length * after.length > MOST_PAIRS) {
    return Array.from({ length: Math.min(before.length, after.length) }, (_, index) => [index, index]);
  }
  // The best sum for the lines from each two indexes on.
  const best = Array.from({ length: before.length + 1 }, () => new Float64Array(after.length + 1));
  const ifPaired = (i: number, j: number): number =>
    best[i + 1]![j + 1]! + PAIR_BONUS + likeness(before[i]!, after[j]!);
  for (let i = before.length - 1; i >= 0; i--) {
    for (let j = after.length - 1; j >= 0; j--) {
      best[i]![j] = Math.max(ifPaired(i, j), best[i + 1]![j]!, best[i]![j + 1]!);
    }
  }
  const pairs: Pair[] = [];
  for (let i = 0, j = 0; i < before.length && j < after.length;) {
    if (best[i]![j] === ifPaired(i, j)) pairs.push([i++, j++]);
    else if (best[i]![j] === best[i + 1]![j]) i++;
    else j++;
  }
  return pairs;
}

function editsOf(output: Output, edited: readonly string[], change: Change): LineEdit[] {
  const { oldStart, oldEnd, newStart, newEnd } = change;
  const edit = (start: number, end: number, from: number, to: number): LineEdit => ({
    start: oldStart + start,
    end: oldStart + end,
    lines: edited.slice(newStart + from, newStart + to),
    newStart: newStart + from,
  });
  const before = output.lines.slice(oldStart, oldEnd).map(vocabulary);
  const after = edited.slice(newStart, newEnd).map(vocabulary);
  const pairs = pairLines(before, after);
  const spans = output.within(output.lineStart(oldStart), output.lineStart(oldEnd) - 1);
  const isInOneLiteral = spans.length === 1 && spans[0]!.piece.kind === "literal" &&
    output.lines[oldStart] !== "" && output.lines[oldEnd - 1] !== "";
  // Lines that replace others stay where those were, however many they are.
  if (
    isInOneLiteral && after.length > before.length &&
    pairs.every(([i, j]) => likeness(before[i]!, after[j]!) < LEAST_LIKENESS)
  ) {
    return [edit(0, before.length, 0, after.length)];
  }

  const edits: LineEdit[] = [];
  let [oldAt, newAt] = [0, 0];
  for (const [i, j] of [...pairs, [before.length, after.length] as const]) {
    if (i > oldAt) edits.push(edit(oldAt, i, newAt, newAt));
    if (j > newAt) edits.push(edit(i, i, newAt, j));
    if (i < before.length) edits.push(edit(i, i + 1, j, j + 1));
    [oldAt, newAt] = [i + 1, j + 1];
  }
  return edits;
}

/** By the shortest difference. */
export function shortestEdits(output: Output, edited: readonly string[]): LineEdit[] {
  return findChanges(output.lines, edited).flatMap((change) => editsOf(output, edited, change));
}

/** Keeps the lines that hold tags first. Where lines were moved, it is then the others that have moved. */
export function editsAroundTags(output: Output, edited: readonly string[]): LineEdit[] {
  const oldIndexes = [...output.lines.keys()].filter((line) => output.printedOn(line).length > 0);
  const tagged = oldIndexes.map((line) => output.lines[line]!);
  const known = new Set(tagged);
  const newIndexes = [...edited.keys()].filter((line) => known.has(edited[line]!));
  const changes = findChanges(tagged, newIndexes.map((line) => edited[line]!));
  const lost = new Set(changes.flatMap(({ oldStart, oldEnd }) => oldIndexes.slice(oldStart, oldEnd)));
  const gained = new Set(changes.flatMap(({ newStart, newEnd }) => newIndexes.slice(newStart, newEnd)));
  const oldKept = [...oldIndexes.filter((line) => !lost.has(line)), output.lines.length];
  const newKept = [...newIndexes.filter((line) => !gained.has(line)), edited.length];

  return oldKept.flatMap((oldStop, index) => {
    const [oldAt, newAt] = [(oldKept[index - 1] ?? -1) + 1, (newKept[index - 1] ?? -1) + 1];
    return findChanges(output.lines.slice(oldAt, oldStop), edited.slice(newAt, newKept[index])).flatMap((
      change,
    ) =>
      editsOf(output, edited, {
        oldStart: oldAt + change.oldStart,
        oldEnd: oldAt + change.oldEnd,
        newStart: newAt + change.newStart,
        newEnd: newAt + change.newEnd,
      })
    );
  });
}

const FARTHEST_SLIDE = 12;

/**
 * Lines that were added or deleted next to their like could as well have been so a little higher or lower.
 * These are all the readings of the edit between the lines `top` and `bottom`, its own first.
 */
export function slides({ lines: old }: Output, edit: LineEdit, top: number, bottom: number): LineEdit[] {
  const found = [edit];
  const moved = (from: LineEdit, by: number, lines: string[]): LineEdit => ({
    start: from.start + by,
    end: from.end + by,
    newStart: from.newStart + by,
    lines: edit.lines.length > 0 ? lines : [],
  });
  for (let at = edit; at.start > Math.max(top, edit.start - FARTHEST_SLIDE);) {
    const above = old[at.start - 1]!;
    if (above !== (at.lines.at(-1) ?? old[at.end - 1])) break;
    at = moved(at, -1, [above, ...at.lines.slice(0, -1)]);
    found.push(at);
  }
  for (let at = edit; at.end < Math.min(bottom, edit.end + FARTHEST_SLIDE);) {
    const below = old[at.end]!;
    if (below !== (at.lines[0] ?? old[at.start])) break;
    at = moved(at, 1, [...at.lines.slice(1), below]);
    found.push(at);
  }
  return found;
}
