/** Lets a format work on a text whose every line ends with `\n`, while the file keeps the line ends that it has. */
import { type Splice, spliced } from "./splice.ts";

const LINE_END = /\r+\n|\r|\n/g;

export function withPlainLineEnds(saved: string): string {
  const text = saved.replace(LINE_END, "\n");
  return text === "" || text.endsWith("\n") ? text : `${text}\n`;
}

/** Makes in `saved` the splices that were worked out for `withPlainLineEnds(saved)`. */
export function splicedAsSaved(saved: string, splices: readonly Splice[]): string {
  const ends = saved.match(LINE_END) ?? [];
  const lacksLastEnd = /[^\r\n]/.test(saved.slice(-1));
  const whole = lacksLastEnd ? saved + (ends.at(-1) ?? "\n") : saved;

  const offsets: number[] = [];
  for (let at = 0; at <= whole.length; at++) {
    offsets.push(at);
    if (whole[at] === "\r") at += lineEndFrom(whole, at).length - 1;
  }
  const edited = spliced(
    whole,
    splices.map(({ start, end, text }) => ({
      start: offsets[start]!,
      end: offsets[end]!,
      text: text.replaceAll("\n", lineEndFrom(whole, offsets[Math.max(start - 1, 0)]!)),
    })),
  );
  return lacksLastEnd ? edited.replace(/\r?\n$|\r$/, "") : edited;
}

function lineEndFrom(text: string, at: number): string {
  LINE_END.lastIndex = at;
  return LINE_END.exec(text)?.[0] ?? "\n";
}
