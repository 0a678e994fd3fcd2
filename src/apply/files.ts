/** The file operations behind a step. Each leaves the old or the new thing at a path, never a part of one. */
import type { Shape, Supply } from "../plan/plan.ts";
import { Barrier } from "../system/barrier.ts";
import { digestOf, writeAll } from "../system/bytes.ts";
import type { Content } from "../system/disk.ts";
import { removeIfPresent } from "../system/durable.ts";
import { Failure } from "../system/errors.ts";
import { changesHands, giveToUser } from "../system/owner.ts";
import { child, parent, type Path } from "../system/path.ts";
import { inspect, namesInFolder } from "../system/real_disk.ts";

export type FileShape = Extract<Shape, { kind: "file" }>;

/** Beside the destination, so that the rename stays on one file system. */
export function temporaryBeside(path: Path, runId: number, serial = 0): Path {
  return child(parent(path), `.dotfiler-${runId}.${serial}.tmp`);
}

/** Removes the temporary files that a run has left in `folder`. Format 1 had no serial in their names. */
export function removeTemporaries(folder: Path, runId: number): void {
  const temporary = new RegExp(String.raw`^\.dotfiler-${runId}(\.\d+)?\.tmp$`);
  for (const name of namesInFolder(folder)) if (temporary.test(name)) removeIfPresent(child(folder, name));
}

export function changedMeanwhile(path: string): Failure {
  return new Failure(`${path} changed while dotfiler was working`, "run the command again");
}

/** Up to this size a file is copied in one piece, which takes fewer system calls. */
const SMALL_FILE = 64 * 1024;

/** Writing to a file, or giving it away, clears these. */
const SET_ID_BITS = 0o6000;

function checkedBytes(file: Path, digest: string): Uint8Array {
  const bytes = Deno.readFileSync(file);
  if (digestOf({ bytes }) !== digest) throw changedMeanwhile(file);
  return bytes;
}

function copyInPieces(from: Path, to: Path, { mode, digest }: FileShape): void {
  using file = Deno.openSync(to, { write: true, createNew: true, mode: 0o600 });
  if (digestOf({ file: from }, (chunk) => writeAll(file, chunk)) !== digest) throw changedMeanwhile(from);
  Deno.chmodSync(to, mode);
}

/** Writes a new file, never more open than its mode, and checks that it has the planned bytes. */
function writeFile(path: Path, content: Content, shape: FileShape): void {
  const { mode, digest } = shape;
  const options = { createNew: true, mode };
  if ("bytes" in content) Deno.writeFileSync(path, content.bytes, options);
  else if ((content.size ?? Infinity) > SMALL_FILE) copyInPieces(content.file, path, shape);
  else Deno.writeFileSync(path, checkedBytes(content.file, digest), options);
  const written = content.written
    ? new Date(content.written)
    : "file" in content && Deno.statSync(content.file).mtime;
  if (written) Deno.utimeSync(path, written, written);
  giveToUser(path);
  if (mode & SET_ID_BITS) Deno.chmodSync(path, mode);
}

/** Gives the file a second name. False where that cannot be, as across file systems. */
export function tryHardLink(from: Path, to: Path): boolean {
  try {
    if (changesHands(from, to)) return false;
    Deno.linkSync(from, to);
    return true;
  } catch {
    return false;
  }
}

/** For a file that is about to have no other copy: this one is verified, and has the same owner. */
export function copyExactly(from: Path, to: Path, shape: FileShape): void {
  writeFile(to, { file: from }, shape);
  if (digestOf({ file: to }) !== shape.digest) {
    throw new Failure(`the copy of ${from} does not read back the same`, "check the disk");
  }
  if (Deno.uid() !== 0 || changesHands(from, to)) return;
  const { uid, gid } = Deno.statSync(from);
  Deno.chownSync(to, uid, gid);
}

/** Makes a file where there is nothing. Its new bytes, if it has any, are added to `barrier`. */
export function createFile(path: Path, shape: FileShape, { content, how }: Supply, barrier: Barrier): void {
  if (how === undefined || "bytes" in content) writeFile(path, content, shape);
  else if (how === "hardlink") return Deno.linkSync(content.file, path);
  else if (tryHardLink(content.file, path)) return;
  else copyExactly(content.file, path, shape);
  barrier.addFile(path);
}

export function createLink(path: Path, to: string): void {
  Deno.symlinkSync(to, path);
  giveToUser(path);
}

export function createFolder(path: Path, mode: number): void {
  Deno.mkdirSync(path, { mode });
  giveToUser(path);
  // The umask has had its say; a folder that comes back should be as it was.
  const made = inspect(path);
  if ("mode" in made && (made.mode & mode) !== mode) Deno.chmodSync(path, mode);
}

/**
 * Puts `shape` at `path`, where there is now something of the kind `present`. A file must be waiting at `temporary`,
 * and be on the disk already.
 */
export function replace(path: Path, present: Shape["kind"], shape: Shape, temporary: Path): void {
  // A rename can put a file or a link over a file or a link. For anything else, what is there has to go first.
  const renamesOver = (present === "file" || present === "link") &&
    (shape.kind === "file" || shape.kind === "link");
  if (present !== "absent" && !renamesOver) Deno.removeSync(path);
  switch (shape.kind) {
    case "absent":
      return;
    case "folder":
      return createFolder(path, shape.mode);
    case "link":
      if (!renamesOver) return createLink(path, shape.to);
      createLink(temporary, shape.to);
      return Deno.renameSync(temporary, path);
    case "file":
      // A rename would go over a file that appeared while this one was being written.
      if (!renamesOver && inspect(path).kind !== "absent") throw changedMeanwhile(path);
      Deno.renameSync(temporary, path);
      // A rename does nothing if both names are of one file.
      if (present === "file") removeIfPresent(temporary);
  }
}
