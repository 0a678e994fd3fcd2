/** Streaming reads, writes and digests: no file is held whole unless a caller asks for it. */
import type { Content } from "./disk.ts";
import type { Path } from "./path.ts";

const CHUNK = 64 * 1024;

/** Yields views of one buffer, each valid until the next. */
export function* chunks(content: Content): Generator<Uint8Array> {
  if ("bytes" in content) return yield content.bytes;
  using file = Deno.openSync(content.file);
  const buffer = new Uint8Array(CHUNK);
  for (let count = file.readSync(buffer); count !== null; count = file.readSync(buffer)) {
    yield buffer.subarray(0, count);
  }
}

export function readStart(path: Path, length: number): Uint8Array {
  using file = Deno.openSync(path);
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
  // Asked for here and not imported: a run that only links never pays for loading it.
  const hash = process.getBuiltinModule("node:crypto").createHash("sha256");
  for (const chunk of chunks(content)) {
    hash.update(chunk);
    each?.(chunk);
  }
  return hash.digest("hex");
}

const encoder = new TextEncoder();

export function utf8(text: string): Uint8Array {
  return encoder.encode(text);
}
