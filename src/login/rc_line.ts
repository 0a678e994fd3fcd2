/** The one line in a shell's rc file. The file is edited as bytes, through any link, whatever its encoding. */
import type { Context } from "../manage/context.ts";
import { unpack } from "../manage/unpack.ts";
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

/** The file to edit. Where the rc file is our copy or a template's output, that is its source. */
function rcSource({ machinePaths }: Context, draft: Draft, shell: Shell): Path {
  const rc = shell.rcFile(machinePaths);
  const recorded = draft.record.get(rc);
  if (recorded === undefined || recorded.kind === "link" || recorded.kind === "folder") return rc;
  if (!recorded.secret) return recorded.source;
  draft.notice({
    message: `${rc} is a secret, so only this machine's is edited`,
    hint: "to share the edit: dotfiler ingest --changed",
  });
  return rc;
}

export function hasRcLine(text: string, shell: Shell): boolean {
  return text.split("\n").some((line) => line.trim() === shell.rcLine);
}

function addLine(draft: Draft, rc: Path, shell: Shell): void {
  const text = readRc(draft, rc);
  if (hasRcLine(text, shell)) return;
  // A file with no last newline gets none now, so that removing the line gives back the same bytes.
  const added = text === "" || text.endsWith("\n") ? `${shell.rcLine}\n` : `\n${shell.rcLine}`;
  writeRc(draft, rc, text + added, "adds the login hook");
}

function removeLine(draft: Draft, rc: Path, shell: Shell): void {
  const text = readRc(draft, rc);
  if (!hasRcLine(text, shell)) return;
  writeRc(
    draft,
    rc,
    text.split("\n").filter((line) => line.trim() !== shell.rcLine).join("\n"),
    "removes the login hook",
  );
}

export async function planRcLine(
  context: Context,
  draft: Draft,
  shell: Shell,
  edit: "add" | "remove",
): Promise<void> {
  const [file, rc] = [rcSource(context, draft, shell), shell.rcFile(context.machinePaths)];
  (edit === "add" ? addLine : removeLine)(draft, file, shell);
  if (file !== rc && draft.touched(file)) await unpack(context, { paths: [rc] })(draft);
}
