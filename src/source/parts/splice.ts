/** Changing pieces of a text by their offsets. Unless it says otherwise, a text here ends each line with `\n`. */

export interface Span {
  readonly start: number;
  readonly end: number;
}

/** What takes the place of a span. */
export interface Splice extends Span {
  readonly text: string;
}

export function insertion(at: number, text: string): Splice {
  return { start: at, end: at, text };
}

export function deletion(start: number, end: number): Splice {
  return { start, end, text: "" };
}

/** What a sticky pattern matches at an offset, or else nothing. */
export function matchAt(pattern: RegExp, text: string, at: number): string {
  pattern.lastIndex = at;
  return pattern.exec(text)?.[0] ?? "";
}

export function lineStart(text: string, at: number): number {
  return at === 0 ? 0 : text.lastIndexOf("\n", at - 1) + 1;
}

export function nextLine(text: string, at: number): number {
  return text.indexOf("\n", at) + 1 || text.length;
}

export function lineNumber(text: string, at: number): number {
  return text.slice(0, Math.min(at, text.length - 1)).split("\n").length;
}

export function blanksAt(text: string, at: number): string {
  return matchAt(/[ \t]*/y, text, at);
}

export function blanksBefore(text: string, at: number): string {
  let start = at;
  while (text[start - 1] === " " || text[start - 1] === "\t") start--;
  return text.slice(start, at);
}

/** The indentation of the line that holds an offset. */
export function indentAt(text: string, at: number): string {
  return blanksAt(text, lineStart(text, at));
}

export function startsLine(text: string, at: number): boolean {
  return (text[at - blanksBefore(text, at).length - 1] ?? "\n") === "\n";
}

/** Removes a span with the blanks after it, or with its lines if nothing else is on them. */
export function removal(text: string, { start, end }: Span): Splice {
  const after = end + blanksAt(text, end).length;
  if (text[after] !== "\n") return deletion(start, after);
  return deletion(start - blanksBefore(text, start).length, startsLine(text, start) ? after + 1 : end);
}

/** Indents each line but the first. */
export function indented(value: string, indent: string): string {
  return value.replace(/\n(?=[^\n])/g, `\n${indent}`);
}

/** Takes up to `width` blanks from the start of each line but the first. */
export function dedented(value: string, width: number): string {
  return value.replace(/\n([ \t]+)/g, (_, blanks: string) => `\n${blanks.slice(width)}`);
}

/** Spans may overlap, and what they cover goes once. Insertions at one offset keep their order. */
export function spliced(text: string, splices: readonly Splice[]): string {
  let result = "";
  let done = 0;
  for (const splice of splices.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    result += text.slice(done, Math.max(done, splice.start)) + splice.text;
    done = Math.max(done, splice.end);
  }
  return result + text.slice(done);
}
