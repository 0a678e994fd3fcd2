import type { Colour, Output } from "./output.ts";

const COLOURS: Readonly<Record<string, Colour>> = { "+": "green", "-": "red", "@": "cyan", "#": "yellow" };

export function printDiff(out: Output, lines: readonly string[], options?: { asked: boolean }): void {
  lines.forEach((line, index) => {
    const colour = index < 2 && /^(---|\+\+\+) /.test(line) ? "bold" : COLOURS[line[0] ?? ""];
    out.quote(colour ? [colour, line] : line, options);
  });
}
