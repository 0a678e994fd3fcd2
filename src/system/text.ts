/** The one place where files that people write become text. */
import { utf8 } from "./bytes.ts";
import { type Disk, follow } from "./disk.ts";
import { Failure } from "./errors.ts";
import { LIMITS, MIB } from "./limits.ts";
import type { Path } from "./path.ts";

type Encoding = "utf-8" | "utf-16le" | "utf-16be";

/** Text with no BOM, and how it was saved. Each `\n` in it stands for `newline`. */
export interface Decoded {
  readonly text: string;
  readonly encoding: Encoding;
  readonly bom: boolean;
  readonly newline: string;
}

export const EMPTY_TEXT: Decoded = { text: "", encoding: "utf-8", bom: false, newline: "\n" };

function sniff(bytes: Uint8Array): Encoding {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  // Without a BOM, UTF-16 shows by the zero half of its ASCII characters.
  const zero = bytes.subarray(0, 512).indexOf(0);
  return zero < 0 ? "utf-8" : zero % 2 === 1 ? "utf-16le" : "utf-16be";
}

/** With each line end as it was saved, so that `encodeLike` gives back the very same bytes. */
export function decodeAsSaved(bytes: Uint8Array, name: string, lenient = false): Decoded {
  const encoding = sniff(bytes);
  let raw: string;
  try {
    raw = new TextDecoder(encoding, { fatal: !lenient, ignoreBOM: true }).decode(bytes);
  } catch {
    const lossy = new TextDecoder(encoding).decode(bytes);
    const line = lossy.slice(0, lossy.indexOf("\uFFFD")).split("\n").length;
    throw new Failure(
      `${name}:${line}: this is not ${encoding.toUpperCase()} text; it may be in a legacy code page`,
      "save the file as UTF-8",
    );
  }
  if (raw.includes("\0")) {
    throw new Failure(`${name} holds zero bytes, so it is not text`, "save the file as UTF-8");
  }
  const bom = raw.startsWith("\uFEFF");
  return { text: bom ? raw.slice(1) : raw, encoding, bom, newline: "\n" };
}

/** With `lenient`, bytes that are not text are let through: for a file that is only glanced at. */
export function decode(bytes: Uint8Array, name: string, lenient = false): Decoded {
  const saved = decodeAsSaved(bytes, name, lenient);
  const text = saved.text.replace(/^\uFEFF+/, "").replace(/\r+\n|\r/g, "\n");
  return { ...saved, text, newline: /\r\n|\r|\n/.exec(saved.text)?.[0] ?? "\n" };
}

/** Encodes `text` the way that `original` was saved. */
export function encodeLike(original: Decoded, text: string): Uint8Array {
  const raw = (original.bom ? "\uFEFF" : "") + text.replaceAll("\n", original.newline);
  if (original.encoding === "utf-8") return utf8(raw);
  const view = new DataView(new ArrayBuffer(raw.length * 2));
  for (let i = 0; i < raw.length; i++) {
    view.setUint16(i * 2, raw.charCodeAt(i), original.encoding === "utf-16le");
  }
  return new Uint8Array(view.buffer);
}

/** Reads a text file through any links. Undefined if there is none. */
export function readText(
  disk: Disk,
  path: Path,
  { limit = LIMITS.configBytes, lenient = false } = {},
): Decoded | undefined {
  const file = follow(disk, path);
  const node = disk.node(file);
  if (node.kind === "absent") return undefined;
  if (node.kind !== "file") {
    throw new Failure(`${path} is not a regular file`, "put a text file there, or remove it");
  }
  if (node.size > limit) {
    throw new Failure(
      `${path} is larger than the limit of ${limit / MIB} MiB`,
      "check that it is the right file",
    );
  }
  return decode(disk.read(file, limit), path, lenient);
}
