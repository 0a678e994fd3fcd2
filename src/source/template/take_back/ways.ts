/** The ways to make each edit, and a choice among them that treats each turn of a loop alike. */
import { waysToAdd } from "./added_lines.ts";
import { waysToChange } from "./changed_line.ts";
import { waysToDelete } from "./deleted_lines.ts";
import { type LineEdit, slides } from "./line_edits.ts";
import { Obstacle, type Output, type Span, type Splice, type Way } from "./output.ts";

function waysFor(
  output: Output,
  edits: readonly LineEdit[],
  index: number,
  isPlainVar: (span: Span) => boolean,
): Way[] | Obstacle {
  const edit = edits[index]!;
  const { start, end, lines } = edit;
  if (start === end || lines.length === 0) {
    const readings = slides(
      output,
      edit,
      edits[index - 1]?.end ?? 0,
      edits[index + 1]?.start ?? output.lines.length,
    );
    return start === end ? waysToAdd(output, readings) : waysToDelete(output, readings);
  }
  if (lines.length > 1) {
    const [cut] = output.cuts(output.lineStart(start), output.lineStart(end) - 1);
    return [[{ ...cut!, text: lines.join("\n") }]];
  }
  return waysToChange(output, start, lines[0]!, isPlainVar);
}

/** For each edit its ways, the best first. */
export function findWays(
  output: Output,
  edits: readonly LineEdit[],
  isPlainVar: (span: Span) => boolean,
): Way[][] | Obstacle {
  const all: Way[][] = [];
  for (const index of edits.keys()) {
    const ways = waysFor(output, edits, index, isPlainVar);
    if (ways instanceof Obstacle) return ways;
    all.push(ways);
  }
  return all;
}

/** The same for splices that make the same change to a template. */
function keyOf({ span, start, end, text }: Splice): string {
  return `${span.origin}\0${start - span.start} ${end - span.start} ${text}`;
}

/** One way for each edit. A piece that is given many times can only be changed by a splice that each of them has. */
export function chooseWays(output: Output, all: readonly (readonly Way[])[]): Way[] {
  const isRepeated = ({ span }: Splice): boolean =>
    span.piece.kind === "literal" && output.repeatsOf(span).length > 1;
  // For each change to a repeated piece, the turns that could have it and the edits that could make it.
  const offers = new Map<string, { spans: Set<Span>; edits: Set<number> }>();
  all.forEach((ways, edit) => {
    for (const splice of ways.flat().filter(isRepeated)) {
      const offer = offers.getOrInsertComputed(keyOf(splice), () => ({ spans: new Set(), edits: new Set() }));
      offer.spans.add(splice.span);
      offer.edits.add(edit);
    }
  });
  const isInEachTurn = (splice: Splice): boolean => {
    const { spans, edits } = offers.get(keyOf(splice))!;
    const turns = output.repeatsOf(splice.span).length;
    // One edit adds its lines once, however many turns it could add them to.
    return spans.size === turns && (splice.start < splice.end || edits.size >= turns);
  };

  const made = new Map<string, Set<Span>>();
  const isBegun = (splice: Splice): boolean => made.has(keyOf(splice));
  const isMade = (splice: Splice): boolean => made.get(keyOf(splice))?.has(splice.span) ?? false;
  return all.map((ways) => {
    const possible = ways.filter((way) =>
      way.filter(isRepeated).every((splice) => isInEachTurn(splice) && !isMade(splice))
    );
    const inLoops = possible.filter((way) => way.some(isRepeated));
    const unfinished = inLoops.filter((way) => way.some(isBegun));
    // Turns are served in order, so that each later edit still finds one.
    const firstTurn = (candidates: readonly Way[]): Way | undefined =>
      candidates.find((way) =>
        way.filter(isRepeated).slice(0, 1).every((splice) =>
          output.repeatsOf(splice.span)[made.get(keyOf(splice))?.size ?? 0] === splice.span
        )
      );
    const chosen = firstTurn(unfinished) ?? firstTurn(inLoops) ?? possible[0] ?? ways[0]!;
    for (const splice of chosen.filter(isRepeated)) {
      made.getOrInsertComputed(keyOf(splice), () => new Set()).add(splice.span);
    }
    return chosen;
  });
}
