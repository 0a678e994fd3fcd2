/** The colours of states and diffs, wherever they are shown. */
import type { StateName } from "../../plan/states.ts";
import type { Colour, Span } from "../../system/style.ts";

export function stateColour(state: StateName): Colour {
  return state === "ok" ? "green" : state === "conflict" || state === "replaced" ? "red" : "yellow";
}

const DIFF_COLOURS: Readonly<Record<string, Colour>> = {
  "+": "green",
  "-": "red",
  "@": "cyan",
  "#": "yellow",
};

export function diffSpans(lines: readonly string[]): Span[] {
  return lines.map((line, index) => {
    const colour = index < 2 && /^(---|\+\+\+) /.test(line) ? "bold" : DIFF_COLOURS[line[0] ?? ""];
    return colour ? [colour, line] : line;
  });
}
