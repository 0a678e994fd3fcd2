/** The frame around everything: a line at the top, two at the bottom, and boxes between. */
import { type Line, type Span } from "../system/style.ts";
import type { Box, Canvas } from "./canvas.ts";
import type { Terminal } from "./terminal.ts";

export type Hint = readonly [key: string, meaning: string];

export interface Scene {
  /** One box, or two side by side. Each gets its inner size, and supplies only the lines that fit. */
  readonly boxes: readonly ((width: number, height: number) => Box)[];
  readonly hints: readonly Hint[];
}

/** The end of input, or `q`. */
export class Quit extends Error {}

/** Below this width there is room for the list alone. */
const NARROW = 60;

export function isTooSmall({ columns, rows }: Terminal["size"]): boolean {
  return columns < 24 || rows < 7;
}

export class Screen {
  heading: (width: number) => Line = () => [];
  /** The line above the hints. A key clears it. */
  remark: Line = [];
  #scene: () => Scene = () => ({ boxes: [], hints: [] });

  constructor(readonly terminal: Terminal, readonly canvas: Canvas) {}

  /** How many lines a box has room for. */
  get page(): number {
    return Math.max(1, this.terminal.size.rows - 5);
  }

  /** The last two hints always show; the others, as many as fit. */
  #hints(hints: readonly Hint[], width: number): Line {
    const spans = (some: readonly Hint[]): Span[] =>
      some.flatMap(([key, meaning]): Span[] => [" ", ["cyan", key], ` ${meaning} `]);
    let count = hints.length - 2;
    while (count > 0 && this.canvas.widthOf(spans([...hints.slice(0, count), ...hints.slice(-2)])) > width) {
      count--;
    }
    return spans([...hints.slice(0, Math.max(0, count)), ...hints.slice(-2)]);
  }

  draw({ all = false } = {}): void {
    const { canvas, terminal } = this;
    const { columns, rows } = terminal.size;
    if (isTooSmall({ columns, rows })) {
      return terminal.draw(
        Array.from({ length: rows }, (_, index) => canvas.line([index === 0 ? "Too small" : ""], columns)),
        { all },
      );
    }
    const { boxes, hints } = this.#scene();
    const first = Math.round(columns * 0.48);
    const widths = boxes.length > 1 && columns >= NARROW ? [first, columns - first] : [columns];
    const drawn = widths.map((width, index) =>
      canvas.box(boxes[index]?.(width - 3, this.page) ?? { title: [], lines: [] }, width, rows - 3)
    );
    terminal.draw([
      canvas.line(this.heading(columns), columns),
      ...drawn[0]!.map((line, index) => line + (drawn[1]?.[index] ?? "")),
      canvas.line([" ", ...this.remark], columns),
      canvas.line(this.#hints(hints, columns), columns),
    ], { all });
  }

  /** Shows a scene until a key is pressed. */
  async key(scene: () => Scene): Promise<string> {
    this.#scene = scene;
    const key = await this.terminal.key(() => this.draw());
    if (key === undefined) throw new Quit();
    this.remark = [];
    return key;
  }

  /** Says what is taking a while. */
  busy(text: string): void {
    this.remark = [["dim", text]];
    this.draw();
    this.remark = [];
  }
}
