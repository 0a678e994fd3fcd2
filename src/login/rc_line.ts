/** The one line in a shell's rc file. The file is edited as bytes, through any link, whatever its encoding. */
import type { Draft } from "../plan/draft.ts";
import { writeThrough } from "../plan/folders.ts";
import { follow } from "../system/disk.ts";
import { Failure } from "../system/errors.ts";
import { LIMITS } from "../system/limits.ts";
import type { Path } from "../system/path.ts";
import type { Shell } from "./shells.ts";

/** One character a byte. */
export function readRc(draft: Draft, rc: Path): string {
  const file = follow(draft, rc);
  const node = draft.node(file);
  if (node.kind === "absent") return "";
  const bytes = node.kind === "file" && node.size <= LIMITS.configBytes
    ? draft.read(file, node.size)
    : undefined;
  if (bytes && !bytes.includes(0)) return Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");
  throw new Failure(
    `${rc} is not a text file that a shell could read`,
    "save it as UTF-8, or add the line by hand",
  );
}

function writeRc(draft: Draft, rc: Path, text: string, note: string): void {
  writeThrough(draft, rc, Uint8Array.from(text, (character) => character.charCodeAt(0)), note);
}

export function hasRcLine(text: string, shell: Shell): boolean {
  return text.split("\n").some((line) => line.trim() === shell.rcLine);
}

export function addRcLine(draft: Draft, rc: Path, shell: Shell): void {
  const text = readRc(draft, rc);
  if (hasRcLine(text, shell)) return;
  // A file with no last newline gets none now, so that removing the line gives back the same bytes.
  const added = text === "" || text.endsWith("\n") ? `${shell.rcLine}\n` : `\n${shell.rcLine}`;
  writeRc(draft, rc, text + added, "adds the login hook");
}

export function removeRcLine(draft: Draft, rc: Path, shell: Shell): void {
  const text = readRc(draft, rc);
  if (!hasRcLine(text, shell)) return;
  writeRc(
    draft,
    rc,
    text.split("\n").filter((line) => line.trim() !== shell.rcLine).join("\n"),
    "removes the login hook",
  );
}
