/** The hunks of a unified diff between two texts. */
import { type Change, findChanges } from "../../system/line_changes.ts";

const CONTEXT = 3;

/** Each with its line end, so that a last line without one differs from the same line with one. */
function linesOf(text: string): string[] {
  return text.match(/[^\n]*\n|[^\n]+/g) ?? [];
}

/** Changes whose contexts would touch share a hunk. */
function grouped(changes: readonly Change[]): Change[][] {
  const groups: Change[][] = [];
  let lastEnd = -Infinity;
  for (const change of changes) {
    if (change.oldStart - lastEnd > 2 * CONTEXT) groups.push([]);
    groups.at(-1)!.push(change);
    lastEnd = change.oldEnd;
  }
  return groups;
}

/** An empty range is named by the line before it. */
function range(start: number, end: number): string {
  return `${start === end ? start : start + 1},${end - start}`;
}

export function hunks(before: string, after: string): string[] {
  const [oldLines, newLines] = [linesOf(before), linesOf(after)];
  const output: string[] = [];
  const show = (sign: string, lines: readonly string[], start: number, end: number): void => {
    for (let index = start; index < end; index++) {
      const line = lines[index]!;
      if (line.endsWith("\n")) output.push(sign + line.slice(0, -1));
      else output.push(sign + line, "\\ No newline at end of file");
    }
  };
  for (const group of grouped(findChanges(oldLines, newLines))) {
    const [first, last] = [group[0]!, group.at(-1)!];
    const above = Math.min(CONTEXT, first.oldStart);
    const below = Math.min(CONTEXT, oldLines.length - last.oldEnd);
    const oldRange = range(first.oldStart - above, last.oldEnd + below);
    const newRange = range(first.newStart - above, last.newEnd + below);
    output.push(`@@ -${oldRange} +${newRange} @@`);
    let shown = first.oldStart - above;
    for (const { oldStart, oldEnd, newStart, newEnd } of group) {
      show(" ", oldLines, shown, oldStart);
      show("-", oldLines, oldStart, oldEnd);
      show("+", newLines, newStart, newEnd);
      shown = oldEnd;
    }
    show(" ", oldLines, shown, shown + below);
  }
  return output;
}
