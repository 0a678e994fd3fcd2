/** Deleted lines take the line end after each with them, or the one before: whichever is in the same piece. */
import type { LineEdit } from "./line_edits.ts";
import { Obstacle, type Output, type Span, type Way } from "./output.ts";

export const LINE_WITH_TAG = "a line that holds a tag was deleted or replaced";

/** A tag that would lose its line. A value of many lines can spare some. */
function tagOn(output: Output, { start, end }: LineEdit): Span | undefined {
  const [from, to] = [output.lineStart(start), output.lineStart(end) - 1];
  for (let line = start; line < end; line++) {
    const tag = output.printedOn(line).find((span) =>
      span.start > from || span.end < to || (span.start === from && span.end <= to + 1 && span.end >= to)
    );
    if (tag) return tag;
  }
  return undefined;
}

/** The best first. `readings` are those of one edit. */
export function waysToDelete(output: Output, readings: readonly LineEdit[]): Way[] | Obstacle {
  const possible = readings.filter((edit) => !tagOn(output, edit));
  if (possible.length === 0) return new Obstacle(tagOn(output, readings[0]!)!.piece, LINE_WITH_TAG);
  const { text } = output;
  return possible.flatMap((edit) => {
    const [start, end] = [output.lineStart(edit.start), output.lineStart(edit.end)];
    const [after, before] = [output.cuts(start, end), output.cuts(start - 1, end - 1)];
    // A piece that loses a part of a line may leave the rest of it hanging on another machine.
    return [
      {
        way: after,
        fits: end <= text.length,
        parts: after.filter((cut) => text[cut.end - 1] !== "\n").length,
      },
      { way: before, fits: start > 0, parts: before.filter((cut) => text[cut.start] !== "\n").length },
    ];
  }).filter(({ fits }) => fits)
    .sort((a, b) => a.parts - b.parts || a.way.length - b.way.length)
    .map(({ way }) => way);
}
