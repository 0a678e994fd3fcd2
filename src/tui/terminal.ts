/** The whole screen, for as long as the interface is open. However the program ends, the terminal is put back. */
import { utf8, writeAll } from "../system/bytes.ts";

const ENTER = "\x1b[?1049h\x1b[?25l\x1b[?7l\x1b[2J";
const LEAVE = "\x1b[0m\x1b[?7h\x1b[?25h\x1b[?1049l";

// deno-fmt-ignore
const NAMES: Readonly<Record<string, string>> = {
  "[A": "up", "[B": "down", "[C": "right", "[D": "left", "[H": "home", "[F": "end", "[Z": "backtab",
  "[1~": "home", "[4~": "end", "[5~": "pageup", "[6~": "pagedown",
  "": "escape", "\r": "enter", "\n": "enter", "\t": "tab", "\x7f": "backspace", "\b": "backspace", "\x04": "pagedown", "\x15": "pageup",
};

/** Splits input into keys: a name from `NAMES`, or the character itself. */
export function parseKeys(input: string): string[] {
  // deno-lint-ignore no-control-regex
  const pieces = input.match(/\x1b\[[0-?]*[ -/]*[@-~]|\x1bO[A-Z]|[^]/gu) ?? [];
  return pieces.map((piece) =>
    NAMES[piece[0] === "\x1b" ? piece.slice(1).replace(/^O/, "[") : piece] ?? piece
  );
}

export function terminalSize(): { columns: number; rows: number } {
  const { columns, rows } = Deno.consoleSize();
  return { columns: columns || 80, rows: rows || 24 };
}

export class Terminal {
  /** True while another program has the terminal. */
  lent = false;
  #open = false;
  #shown: readonly string[] = [];
  readonly #keys: string[] = [];
  readonly #decoder = new TextDecoder();

  constructor() {
    globalThis.addEventListener("unload", () => this.leave());
  }

  get size(): { columns: number; rows: number } {
    return terminalSize();
  }

  enter(): void {
    // Signals stay on, so that Ctrl-C is heard even while we wait for the network.
    Deno.stdin.setRaw(true, { cbreak: true });
    writeAll(Deno.stdout, utf8(ENTER));
    [this.#open, this.lent, this.#shown] = [true, false, []];
  }

  leave(): void {
    if (!this.#open) return;
    [this.#open, this.lent] = [false, true];
    try {
      writeAll(Deno.stdout, utf8(LEAVE));
      Deno.stdin.setRaw(false);
    } catch {
      // The terminal has gone.
    }
  }

  /** Writes the rows that differ from what is on the screen; with `all`, every row. */
  draw(rows: readonly string[], { all = false } = {}): void {
    if (!this.#open) return;
    const changed = rows.map((row, index) =>
      all || row !== this.#shown[index] ? `\x1b[${index + 1};1H\x1b[2K${row}` : ""
    );
    this.#shown = rows;
    writeAll(Deno.stdout, utf8(changed.join("")));
  }

  /**
   * Calls `beforeWaiting` only when no key is waiting, so that a held key is not slowed by drawing. Undefined at
   * the end of input.
   */
  async key(beforeWaiting: () => void): Promise<string | undefined> {
    const buffer = new Uint8Array(4096);
    while (this.#keys.length === 0) {
      beforeWaiting();
      const count = await Deno.stdin.read(buffer);
      if (count === null) return undefined;
      this.#keys.push(...parseKeys(this.#decoder.decode(buffer.subarray(0, count), { stream: true })));
    }
    return this.#keys.shift();
  }
}
