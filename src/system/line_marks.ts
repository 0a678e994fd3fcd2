/**
 * A short hash for each line of a text. That is all that a three-way merge needs of the version that both sides started
 * from, since no line of that version is ever written.
 */
import { isBinary } from "./bytes.ts";
import { MIB } from "./limits.ts";

export const MOST_MARKED_BYTES = MIB;

const NEWLINE = 10;

/** Each with its line end. */
export function splitLines(bytes: Uint8Array): Uint8Array[] {
  const lines: Uint8Array[] = [];
  for (let start = 0, end = 0; start < bytes.length; start = end) {
    end = bytes.indexOf(NEWLINE, start) + 1 || bytes.length;
    lines.push(bytes.subarray(start, end));
  }
  return lines;
}

/** FNV-1a. Two lines are confused only if one has taken the other's place, once in four billion edits. */
export function markOf(line: Uint8Array): number {
  let hash = 0x811c9dc5;
  for (let index = 0; index < line.length; index++) hash = Math.imul(hash ^ line[index]!, 0x01000193);
  return hash >>> 0;
}

/** As the record stores them. Null for bytes that are not merged by lines. */
export function lineMarks(bytes: Uint8Array): string | null {
  if (bytes.length > MOST_MARKED_BYTES || isBinary(bytes)) return null;
  return new Uint8Array(Uint32Array.from(splitLines(bytes), markOf).buffer).toBase64();
}

/** Undefined for a text that is not what `lineMarks` gives. */
export function readLineMarks(stored: string): number[] | undefined {
  try {
    return [...new Uint32Array(Uint8Array.fromBase64(stored).buffer)];
  } catch {
    return undefined;
  }
}
