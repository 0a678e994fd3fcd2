/** Shares the changes within one line out among the pieces that made it. */
import { LINE_WITH_TAG } from "./deleted_lines.ts";
import { findValues, type Range } from "./find_values.ts";
import { Obstacle, type Output, type Span, type Splice, type Way } from "./output.ts";
import { changedWords, sharedEnd, sharedStart, wordAfter, wordBefore } from "./words.ts";

/**
 * The spans that text on this line may go to. Those that only border on it belong to other lines on other machines,
 * except for the literals right beside a tag.
 */
function spansOn(output: Output, line: number): Span[] {
  const [start, end] = [output.lineStart(line), output.lineStart(line + 1) - 1];
  const own = [...output.within(start, end), ...output.printedOn(line)].sort((a, b) => a.index - b.index);
  const [first, last] = [own[0], own.at(-1)];
  // A blank line is its line end's.
  if (!first || !last) return output.touching(start).slice(-1);
  const beside = ({ piece }: Span): number => piece.kind === "printed" ? 1 : 0;
  return output.spans.slice(first.index - beside(first), last.index + beside(last) + 1);
}

/** Text that is added between pieces goes to the one whose word it continues, and else outside the blocks. */
function spanToAddTo(spans: readonly Span[], offset: number, text: string): Span | undefined {
  const meeting = spans.filter(({ start, end }) => start <= offset && offset <= end);
  const literals = meeting.filter(({ piece }) => piece.kind === "literal");
  const continued = literals.find(({ piece, start }) =>
    wordAfter(piece.text.slice(0, offset - start), text) || wordBefore(text, piece.text.slice(offset - start))
  );
  return continued ?? literals.toSorted((a, b) => a.piece.depth - b.piece.depth)[0] ?? meeting[0];
}

/** The splices that make `text` of a range that holds no value. */
function changeGap(output: Output, spans: readonly Span[], gap: Range, text: string): Splice[] {
  const old = output.text.slice(gap.start, gap.end);
  if (old === text) return [];
  return changedWords(old, text).flatMap(({ oldStart, oldEnd, newStart, newEnd }): Splice[] => {
    const [was, now] = [old.slice(oldStart, oldEnd), text.slice(newStart, newEnd)];
    const spansPieces = output.within(gap.start + oldStart, gap.start + oldEnd).length > 1;
    const head = spansPieces ? sharedStart(was, now) : 0;
    const tail = spansPieces ? sharedEnd(was.slice(head), now.slice(head)) : 0;
    const [start, end] = [gap.start + oldStart + head, gap.start + oldEnd - tail];
    const added = now.slice(head, now.length - tail);
    if (start === end) return [{ span: spanToAddTo(spans, start, added)!, start, end, text: added }];
    const cuts = output.cuts(start, end);
    // What replaces a branch's text is as little meant for other machines as that was.
    const deepest = cuts.reduce((a, b) => b.span.piece.depth > a.span.piece.depth ? b : a);
    return cuts.map((cut) => cut === deepest ? { ...cut, text: added } : cut);
  });
}

/** The best first. */
export function waysToChange(
  output: Output,
  line: number,
  edited: string,
  isPlainVar: (span: Span) => boolean,
): Way[] | Obstacle {
  const [old, offset] = [output.lines[line]!, output.lineStart(line)];
  const tags = output.printedOn(line);
  const values = tags.map((span) => ({
    start: Math.max(0, span.start - offset),
    end: Math.min(old.length, span.end - offset),
    isBlankToFill: span.start === span.end && isPlainVar(span),
  }));
  const found = tags.length > 0 ? findValues(old, edited, values) : [];
  if (!found) return new Obstacle(tags[0]!.piece, LINE_WITH_TAG);

  const wayAmong = (spans: readonly Span[]): Way => {
    const splices: Splice[][] = [];
    for (let index = 0; index <= tags.length; index++) {
      const [left, right] = [tags[index - 1], tags[index]];
      const between = spans.slice(
        left && left.index - spans[0]!.index + 1,
        right && right.index - spans[0]!.index,
      );
      const gap = {
        start: offset + (values[index - 1]?.end ?? 0),
        end: offset + (values[index]?.start ?? old.length),
      };
      const text = edited.slice(found[index - 1]?.end ?? 0, found[index]?.start);
      // A value of many lines is all that there is at the edges of its inner ones.
      const inner = [left, right].filter((span) => span !== undefined);
      splices.push(changeGap(output, [...between, ...inner], gap, text));
      if (!right) break;
      const [{ start, end }, now] = [values[index]!, edited.slice(found[index]!.start, found[index]!.end)];
      if (now !== old.slice(start, end)) {
        splices.push([{ span: right, start: offset + start, end: offset + end, text: now }]);
      }
    }
    return splices.flat();
  };
  const own = wayAmong(spansOn(output, line));
  // Text at the end of a line that a loop has made may belong after the loop.
  const isInLoop = own.some(({ span }) => span.piece.loops > 0);
  return isInLoop ? [own, wayAmong(output.touching(offset, offset + old.length))] : [own];
}
