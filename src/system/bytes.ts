/** Streaming reads, writes and digests: no file is held whole unless a caller asks for it. */
import { sha256 } from "@noble/hashes/sha2";
import type { Content } from "./disk.ts";
import type { Path } from "./path.ts";

const CHUNK = 64 * 1024;

/** Making a buffer takes longer than reading a small file does. */
const spareBuffers: Uint8Array[] = [];

/** Yields views of one buffer, each valid only until the next step of the loop. */
export function* chunks(content: Content): Generator<Uint8Array> {
  if ("bytes" in content) return yield content.bytes;
  using file = Deno.openSync(content.file);
  const buffer = spareBuffers.pop() ?? new Uint8Array(CHUNK);
  try {
    for (let count = file.readSync(buffer); count !== null; count = file.readSync(buffer)) {
      yield buffer.subarray(0, count);
      if (count === content.size && count < CHUNK) return;
    }
  } finally {
    spareBuffers.push(buffer);
  }
}

export function readStart(path: Path, length: number): Uint8Array {
  return readAt(path, 0, length);
}

export function readAt(path: Path, start: number, length: number): Uint8Array {
  using file = Deno.openSync(path);
  if (start > 0) file.seekSync(start, Deno.SeekMode.Start);
  const bytes = new Uint8Array(length);
  let filled = 0;
  while (filled < length) {
    const count = file.readSync(bytes.subarray(filled));
    if (count === null) break;
    filled += count;
  }
  return bytes.subarray(0, filled);
}

export function writeAll(sink: { writeSync(bytes: Uint8Array): number }, bytes: Uint8Array): void {
  for (let done = 0; done < bytes.length;) done += sink.writeSync(bytes.subarray(done));
}

/** SHA-256 in hex. `each` sees the bytes as they pass. */
export function digestOf(content: Content, each?: (chunk: Uint8Array) => void): string {
  let hash: { update(bytes: Uint8Array): unknown; digest(): Uint8Array } | undefined;
  for (const chunk of chunks(content)) {
    // The native one is faster, but loading it takes longer than hashing a run's small files does.
    hash ??= chunk.length < CHUNK
      ? sha256.create()
      : process.getBuiltinModule("node:crypto").createHash("sha256");
    hash.update(chunk);
    each?.(chunk);
  }
  return (hash ?? sha256.create()).digest().toHex();
}

const encoder = new TextEncoder();

export function utf8(text: string): Uint8Array {
  return encoder.encode(text);
}

export function sameBytes(a: Uint8Array, b: Uint8Array): boolean {
  return a.length === b.length && a.toBase64() === b.toBase64();
}

export function wholeContent(content: Content): Uint8Array {
  return "bytes" in content ? content.bytes : Deno.readFileSync(content.file);
}

/** As git decides it. */
export function isBinary(bytes: Uint8Array): boolean {
  return bytes.subarray(0, 8000).includes(0);
}
