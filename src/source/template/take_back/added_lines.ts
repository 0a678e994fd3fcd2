/**
 * Where new lines go. They can be written after a line end, each with its own behind it, or before a line end, each
 * with its own in front. The second suits templates in which `{%-` has the line end belong to the following line.
 */
import type { LineEdit } from "./line_edits.ts";
import type { Output, Span, Splice, Way } from "./output.ts";

/** A point between two lines, in one span. */
interface Spot {
  readonly span: Span;
  readonly offset: number;
  readonly isBeforeLineEnd: boolean;
}

/** Of spans that meet at a line end, nearest first, those in which no other machine has a line under way. */
function untilRagged(spans: readonly Span[], flag: "mayStartMidLine" | "mayEndMidLine"): Span[] {
  const ragged = spans.findIndex(({ piece }, index) => index > 0 && piece.kind === "literal" && piece[flag]);
  return spans.slice(0, ragged < 0 ? undefined : ragged);
}

/** In the order of the output. */
function spotsAbove(output: Output, line: number): Spot[] {
  const start = output.lineStart(line);
  const before = untilRagged(output.touching(start - 1).reverse(), "mayEndMidLine").reverse();
  const after = untilRagged(output.touching(start), "mayStartMidLine");
  return [
    ...before.map((span) => ({ span, offset: start - 1, isBeforeLineEnd: true })),
    ...after.map((span) => ({ span, offset: start, isBeforeLineEnd: false })),
  ].filter(({ span, offset }) => span.piece.kind === "literal" || (span.start < offset && offset < span.end));
}

function spliceAt({ span, offset, isBeforeLineEnd }: Spot, lines: readonly string[]): Splice {
  const text = isBeforeLineEnd ? `\n${lines.join("\n")}` : `${lines.join("\n")}\n`;
  return { span, start: offset, end: offset, text };
}

/** Whether new lines there would join a line of the template that holds only a tag, and is blank in the output. */
function crowdsTag(output: Output, { span, offset, isBeforeLineEnd }: Spot): boolean {
  const { template: { text }, start } = span.piece;
  if (span.piece.kind !== "literal") return false;
  const at = start + offset - span.start;
  return isBeforeLineEnd
    ? at < text.length && text[at] !== "\n" && output.text[offset - 1] === "\n"
    : at > 0 && text[at - 1] !== "\n" && text[at] === "\n" && output.text[offset] === "\n";
}

/** Whether new lines there are whole lines of the template too. */
function isTidy({ span, offset, isBeforeLineEnd }: Spot): boolean {
  const { template: { text }, start } = span.piece;
  const at = start + offset - span.start;
  return (text[isBeforeLineEnd ? at : at - 1] ?? "\n") === "\n";
}

const indentOf = (line = ""): string => /^[ \t]*/.exec(line)![0];
const isBlank = (line = ""): boolean => line.trim() === "";

/** How many blocks are around the start of a line. */
function depthOfLine(output: Output, line: number): number {
  const start = output.lineStart(line) + indentOf(output.lines[line]).length;
  return output.within(start, start + 1)[0]!.piece.depth;
}

/** The indentation of the first line that is not blank, from `line` on in the direction `step`. */
function indentFrom({ lines }: Output, line: number, step: number): string {
  while (lines[line] !== undefined && isBlank(lines[line])) line += step;
  return indentOf(lines[line]);
}

/** How many of the new lines plainly go on with the line above: indented as far or further, and unlike that below. */
function continuing(output: Output, { start, lines }: LineEdit): number {
  const [above, indent] = [output.lines[start - 1], indentOf(lines[0])];
  if (isBlank(above) || indent === "" || !indent.startsWith(indentOf(above))) return 0;
  if (indent === indentFrom(output, start, 1)) return 0;
  const end = lines.findIndex((line) => !line.startsWith(indent));
  return end < 0 ? lines.length : end;
}

/** Whether the new lines plainly lead into the line below: indented as it is, and unlike that above. */
function leadsOn(output: Output, { start, lines }: LineEdit): boolean {
  const below = output.lines[start];
  const indent = indentOf(below);
  if (isBlank(below) || indent === "" || indent === indentFrom(output, start - 1, -1)) return false;
  return indentOf(lines[0]) === indent && lines.every((line) => line.startsWith(indent));
}

interface Ranked {
  readonly way: Way;
  /** The lower the better, by the first number that differs. */
  readonly rank: readonly number[];
}

function rankedWays(output: Output, edit: LineEdit): Ranked[] {
  const { start, lines } = edit;
  const spots = spotsAbove(output, start);
  const depths = spots.map(({ span }) => span.piece.depth);
  // The spots before this one are in blocks that end here, and those after it in blocks that start here.
  const outside = depths.indexOf(depths.reduce((a, b) => Math.min(a, b), Infinity));
  const continued = continuing(output, edit);
  const depthAbove = continued > 0 ? depthOfLine(output, start - 1) : undefined;
  const depthBelow = leadsOn(output, edit) ? depthOfLine(output, start) : undefined;

  return spots.flatMap((spot, index): Ranked[] => {
    const depth = depths[index]!;
    const joinsAbove = index < outside && depth === depthAbove;
    const joinsBelow = index > outside && depth > depths[outside]! && depth === depthBelow;
    const rank = (joins: boolean): number[] => [
      Number(spot.span.piece.kind === "printed"),
      // A loop that turns once here may turn often on another machine.
      spot.span.piece.loops,
      Number(crowdsTag(output, spot)),
      Number(!joins),
      depth,
      Number(!isTidy(spot)),
    ];
    const whole = {
      way: [spliceAt(spot, lines)],
      rank: rank(joinsBelow || (joinsAbove && continued === lines.length)),
    };
    if (!joinsAbove || continued === lines.length) return [whole];
    const rest = spots.find((other, at) => at >= outside && depths[at] === depths[outside] && isTidy(other));
    if (!rest) return [whole];
    const way = [spliceAt(spot, lines.slice(0, continued)), spliceAt(rest, lines.slice(continued))];
    return [{ way, rank: rank(true) }, whole];
  });
}

const MOST_LINES_TO_DIVIDE = 30;

/** At the edge of a loop, some of the lines may have been added to each turn, and the rest outside. */
function dividedWays(output: Output, { start, lines }: LineEdit): Way[] {
  if (lines.length > MOST_LINES_TO_DIVIDE) return [];
  const spots = spotsAbove(output, start);
  const isRepeated = ({ span }: Spot): boolean => output.repeatsOf(span).length > 1;
  const outside = spots.findIndex((spot) => !isRepeated(spot));
  if (outside < 0) return [];
  const pairs = [
    [spots.slice(0, outside).at(-1), spots[outside]],
    [spots[outside], spots.slice(outside).find(isRepeated)],
  ];
  return pairs.flatMap(([upper, lower]) =>
    upper && lower
      ? lines.slice(1).map((
        _,
        index,
      ) => [spliceAt(upper, lines.slice(0, index + 1)), spliceAt(lower, lines.slice(index + 1))])
      : []
  );
}

/** The best first. `readings` are those of one edit. */
export function waysToAdd(output: Output, readings: readonly LineEdit[]): Way[] {
  return readings.flatMap((edit) => rankedWays(output, edit))
    .sort((a, b) => a.rank.map((number, index) => number - b.rank[index]!).find(Boolean) ?? 0)
    .map(({ way }) => way)
    .concat(readings.flatMap((edit) => dividedWays(output, edit)));
}
