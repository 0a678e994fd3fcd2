/** Lines and boxes of an exact width, in terminal cells. */
import stringWidth from "string-width";
import { type Line, paint, type Span, textOf } from "../system/style.ts";
import { printable } from "../system/words.ts";

const graphemes = new Intl.Segmenter();

/** The longest start of `text` that fits in `width` cells, and how many it takes. */
function clip(text: string, width: number): [string, number] {
  if (/^[ -~]*$/.test(text)) return [text.slice(0, width), Math.min(text.length, width)];
  let [kept, used] = ["", 0];
  for (const { segment } of graphemes.segment(text.slice(0, width * 8))) {
    const cells = stringWidth(segment);
    if (used + cells > width) break;
    [kept, used] = [kept + segment, used + cells];
  }
  return [kept, used];
}

/** Drops folders from the start of a path until it fits: the file's own name says the most. */
export function shortPath(path: string, width: number): string {
  const names = path.split("/");
  let shown = path;
  for (let from = 2; from < names.length && stringWidth(shown) > width; from++) {
    shown = `…/${names.slice(from).join("/")}`;
  }
  return shown;
}

function withText(span: Span, text: string): Span {
  return typeof span === "string" ? text : [span[0], text];
}

export interface Box {
  readonly title: Line;
  readonly footer?: string;
  readonly lines: readonly Line[];
  /** The index of the line under the cursor. */
  readonly cursor?: number;
  readonly focused?: boolean;
}

export class Canvas {
  constructor(private readonly colour: boolean, private readonly tilde: (text: string) => string) {}

  #clean(span: Span): string {
    return printable(this.tilde(textOf(span).slice(0, 4096)).replaceAll("\t", "    "));
  }

  widthOf(line: Line): number {
    return line.reduce((sum, span) => sum + stringWidth(this.#clean(span)), 0);
  }

  /** Exactly `width` cells: filled, or cut with an ellipsis. */
  line(line: Line, width: number, fill: Span = " "): string {
    const cut = this.widthOf(line) > width;
    let [result, left] = ["", Math.max(0, cut ? width - 1 : width)];
    const add = (span: Span, text: string): string =>
      result += typeof span !== "string" && this.colour && text ? paint(span[0], text) : text;
    for (const span of line) {
      const text = this.#clean(span);
      const [kept, used] = clip(text, left);
      add(span, kept);
      left -= used;
      if (kept !== text) break;
    }
    if (cut && width > 0) result += "…";
    return add(fill, textOf(fill).repeat(left));
  }

  /** Breaks a line that is too long, at a space where it can. */
  wrap(line: Line, width: number): Line[] {
    const rows: Span[][] = [[]];
    let left = width;
    for (const span of line) {
      for (let text = this.#clean(span); text !== "";) {
        let [kept, used] = clip(text, left);
        const space = kept === text ? -1 : kept.lastIndexOf(" ");
        if (space >= 0) [kept, used] = clip(kept.slice(0, space + 1), left);
        else if (kept === "" && left === width) return rows;
        rows.at(-1)!.push(withText(span, kept));
        [text, left] = [text.slice(kept.length), left - used];
        if (text !== "") left = (rows.push([]), width);
      }
    }
    return rows;
  }

  box({ title, footer = "", lines, cursor, focused }: Box, width: number, height: number): string[] {
    const edge = (text: string): Span => [focused ? "cyan" : "dim", text];
    const side = this.line([edge("│")], 1);
    const inner = width - 2;
    const body = Array.from({ length: height - 2 }, (_, index) => {
      // The cursor is a mark as well as a colour, so that it shows with no colour too.
      const text = this.line([
        index === cursor ? "›" : " ",
        ...index === cursor ? lines[index]!.map(textOf) : lines[index] ?? [],
      ], inner);
      return side + (index === cursor ? `\x1b[7m${text}\x1b[27m` : text) + side;
    });
    const label = footer && ` ${footer} `;
    return [
      this.line([edge("╭ "), ...title, " "], width - 1, edge("─")) + this.line([edge("╮")], 1),
      ...body,
      this.line([edge(`╰${"─".repeat(Math.max(0, inner - label.length))}${label}╯`)], width),
    ];
  }
}
