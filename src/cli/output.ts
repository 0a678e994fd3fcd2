/** Results go to standard output and problems to standard error. A terminal gets colour and `~`; a pipe, plain lines. */
import type { Notice } from "../source/entry.ts";
import { utf8, writeAll } from "../system/bytes.ts";
import { errorCode, failure } from "../system/errors.ts";
import { colourAllowed, paint, type Span, textOf, tildeFor } from "../system/style.ts";
import { printable } from "../system/words.ts";

export interface OutputOptions {
  readonly quiet?: boolean;
  readonly verbose?: boolean;
  readonly debug?: boolean;
  readonly noColor?: boolean;
}

class Stream {
  readonly isTerminal: boolean;
  #buffer = "";
  #closed = false;

  constructor(private readonly sink: typeof Deno.stdout) {
    this.isTerminal = sink.isTerminal();
  }

  write(text: string): void {
    this.#buffer += text;
    if (this.isTerminal || this.#buffer.length > 65536) this.flush();
  }

  flush(): void {
    const text = this.#buffer;
    this.#buffer = "";
    this.send(utf8(text));
  }

  send(bytes: Uint8Array): void {
    try {
      if (!this.#closed) writeAll(this.sink, bytes);
    } catch (error) {
      this.#closed = true;
      // The reader has seen enough, as `head` does, or the terminal has gone.
      if (errorCode(error) !== "EPIPE" && !this.isTerminal) throw failure("write the output", error);
    }
  }
}

export class Output {
  readonly #out = new Stream(Deno.stdout);
  readonly #err = new Stream(Deno.stderr);
  #tilde = (text: string): string => text;
  #progressShown = false;
  options: OutputOptions = {};

  get isTerminal(): boolean {
    return this.#out.isTerminal;
  }

  /** Whether a person reads standard error, and not a script. */
  get notesReachTerminal(): boolean {
    return this.#err.isTerminal;
  }

  /** Whether a question would be seen and could be answered. */
  get canAsk(): boolean {
    return Deno.stdin.isTerminal() && this.#err.isTerminal;
  }

  get useColour(): boolean {
    return !this.options.noColor && colourAllowed();
  }

  get tilde(): (text: string) => string {
    return this.#tilde;
  }

  /** From now on a terminal sees `~` for this folder. */
  abbreviate(home: string): void {
    this.#tilde = tildeFor(home);
  }

  #format(stream: Stream, spans: readonly Span[], verbatim = false): string {
    let line = "";
    if (!stream.isTerminal) {
      for (const span of spans) line += textOf(span);
      return printable(line, { tabs: verbatim });
    }
    for (const span of spans) {
      const text = printable(verbatim ? textOf(span) : this.#tilde(textOf(span)), { tabs: verbatim });
      line += typeof span !== "string" && this.useColour ? paint(span[0], text) : text;
    }
    return line;
  }

  #toError(text: string): void {
    this.progress();
    this.#out.flush();
    this.#err.write(text);
    this.#err.flush();
  }

  /** A line of the result. `--quiet` drops it. */
  line(...spans: Span[]): void {
    this.progress();
    if (!this.options.quiet) this.#out.write(`${this.#format(this.#out, spans)}\n`);
  }

  /** A line of a file's text, with its tabs and paths as they are. */
  quote(span: Span, { asked = false } = {}): void {
    if (asked) this.#toError(`${this.#format(this.#err, [span], true)}\n`);
    else if (!this.options.quiet) this.#out.write(`${this.#format(this.#out, [span], true)}\n`);
  }

  /** Data that a program will read: JSON, a script. */
  raw(text: string): void {
    this.#out.write(text);
  }

  /** A file's bytes, exactly. */
  rawBytes(bytes: Uint8Array): void {
    this.flush();
    this.#out.send(bytes);
  }

  /** Another program's output, as it is. `--quiet` drops all but its errors. */
  passOn(chunk: Uint8Array, stream: "stdout" | "stderr"): void {
    this.flush();
    if (stream === "stderr" || !this.options.quiet) (stream === "stderr" ? this.#err : this.#out).send(chunk);
  }

  json(value: unknown): void {
    this.raw(`${JSON.stringify(value, undefined, 2)}\n`);
  }

  /** A closing remark that only a person needs. */
  summary(...spans: Span[]): void {
    if (this.isTerminal) this.line(...spans);
  }

  /** A remark that is no part of the result. `--quiet` drops it. */
  note(...spans: Span[]): void {
    if (!this.options.quiet) this.#toError(`${this.#format(this.#err, spans)}\n`);
  }

  /** For `--verbose`. Under `--debug` it is part of the trace. */
  detail(text: string): void {
    if (this.options.debug) this.debug(text);
    else if (this.options.verbose) this.note(["dim", text]);
  }

  debug(text: string): void {
    if (this.options.debug) this.note(["dim", `[debug] ${text}`]);
  }

  /** Part of a question, with no line end of its own unless `end` gives one. */
  prompt(spans: readonly Span[], end = ""): void {
    this.#toError(this.#format(this.#err, spans) + end);
  }

  warn({ message, hint }: Notice): void {
    this.prompt([["yellow", "warning:"], ` ${message}`], "\n");
    if (hint) this.hint(hint);
  }

  error({ message, hint }: Notice): void {
    this.prompt([["red", "error:"], ` ${message}`], "\n");
    if (hint) this.hint(hint);
  }

  hint(text: string): void {
    this.prompt([["cyan", "hint:"], ` ${text}`], "\n");
  }

  /** Shows a line that the next output replaces. Without text, clears it. */
  progress(text?: string): void {
    if (!this.#err.isTerminal || this.options.quiet || (text === undefined && !this.#progressShown)) return;
    this.#err.write(`\r\x1b[K${printable(text ?? "")}`);
    this.#progressShown = text !== undefined;
  }

  flush(): void {
    this.progress();
    this.#out.flush();
  }
}
