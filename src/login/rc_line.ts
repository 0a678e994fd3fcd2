/** The one line in a shell's rc file. The file is edited as bytes, through any link, whatever its encoding. */
import type { Draft } from "../plan/draft.ts";
import { writeThrough } from "../plan/folders.ts";
import { type Disk, follow } from "../system/disk.ts";
import { Failure, unlessFailure } from "../system/errors.ts";
import { LIMITS } from "../system/limits.ts";
import type { Path } from "../system/path.ts";

/** They are the same on every machine, since the files are shared between them. */
export interface RcLines {
  /** Looks for the hook under `XDG_DATA_HOME`, and then where it is without that variable. */
  readonly rc: string;
  /** For a file that other shells read too. */
  readonly profile?: string;
  /** What version 1.0 wrote. It looks in one place. */
  readonly former: string;
}

/** One character a byte. */
export function readRc(disk: Disk, rc: Path): string {
  const file = follow(disk, rc);
  const node = disk.node(file);
  if (node.kind === "absent") return "";
  const bytes = node.kind === "file" && node.size <= LIMITS.configBytes
    ? disk.read(file, node.size)
    : undefined;
  if (bytes && !bytes.includes(0)) return Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");
  throw new Failure(
    `${rc} is not a text file that a shell could read`,
    "save it as UTF-8, or add the line by hand",
  );
}

/** For a file that is only searched: what we cannot read, we have not written to. */
export function readRcOrNothing(disk: Disk, rc: Path): string {
  return unlessFailure(() => readRc(disk, rc)) ?? "";
}

export function writeRc(draft: Draft, rc: Path, text: string, note: string): void {
  writeThrough(draft, rc, Uint8Array.from(text, (character) => character.charCodeAt(0)), note);
}

function isRcLine(line: string, { rc, profile, former }: RcLines): boolean {
  return [rc, profile, former].includes(line.trim());
}

export function hasRcLine(disk: Disk, rc: Path, lines: RcLines): boolean {
  return readRcOrNothing(disk, rc).split("\n").some((line) => isRcLine(line, lines));
}

/** `wanted` is one of `lines`. It takes the place of a former line, which the user may have put where it is. */
export function addRcLine(draft: Draft, rc: Path, lines: RcLines, wanted: string): void {
  const text = readRc(draft, rc);
  const present = text.split("\n").filter((line) => isRcLine(line, lines));
  if (present.some((line) => line.trim() !== lines.former)) return;
  if (present.length > 0) {
    const renewed = text.split("\n").map((line) =>
      isRcLine(line, lines) ? line.replace(lines.former, () => wanted) : line
    );
    return writeRc(draft, rc, renewed.join("\n"), "renews the login hook's line");
  }
  // A file with no last newline gets none now, so that removing the line gives back the same bytes.
  const added = text === "" || text.endsWith("\n") ? `${wanted}\n` : `\n${wanted}`;
  writeRc(draft, rc, text + added, "adds the login hook");
}

export function withoutRcLine(text: string, lines: RcLines): string {
  return text.split("\n").filter((line) => !isRcLine(line, lines)).join("\n");
}

export function removeRcLine(draft: Draft, rc: Path, lines: RcLines): void {
  if (!hasRcLine(draft, rc, lines)) return;
  writeRc(draft, rc, withoutRcLine(readRc(draft, rc), lines), "removes the login hook");
}
