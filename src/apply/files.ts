/** The file operations behind a step. Each leaves the old or the new thing at a path, never a part of one. */
import type { Put, Shape, Supply } from "../plan/plan.ts";
import { digestOf, writeAll } from "../system/bytes.ts";
import type { Content } from "../system/disk.ts";
import { makePrivateFolder, removeIfPresent, syncFolder } from "../system/durable.ts";
import { Failure } from "../system/errors.ts";
import { child, parent, type Path } from "../system/path.ts";
import { inspect } from "../system/real_disk.ts";

type FileShape = Extract<Shape, { kind: "file" }>;

/** Beside the destination, so that the rename stays on one file system; one name, so that recovery can find it. */
export function temporaryBeside(path: Path, runId: number): Path {
  return child(parent(path), `.dotfiler-${runId}.tmp`);
}

export function changedMeanwhile(path: string): Failure {
  return new Failure(`${path} changed while dotfiler was working`, "run the command again");
}

/** Writes a new file, private until it is whole, and checks that it has the planned bytes. */
function writeFile(path: Path, content: Content, { mode, digest }: FileShape, sync = true): void {
  using file = Deno.openSync(path, { write: true, createNew: true, mode: 0o600 });
  if ("bytes" in content) writeAll(file, content.bytes);
  else {
    if (digestOf(content, (chunk) => writeAll(file, chunk)) !== digest) throw changedMeanwhile(content.file);
    const { atime, mtime } = Deno.statSync(content.file);
    if (atime && mtime) file.utimeSync(atime, mtime);
  }
  if (sync) file.syncSync();
  Deno.chmodSync(path, mode);
}

/** Gives `from` a second name. Where that cannot be, as across file systems: copies, syncs and verifies. */
function duplicate(from: Path, to: Path, shape: FileShape): void {
  try {
    return Deno.linkSync(from, to);
  } catch {
    writeFile(to, { file: from }, shape);
  }
  if (digestOf({ file: to }) !== shape.digest) {
    throw new Failure(`the copy of ${from} does not read back the same`, "check the disk");
  }
  if (Deno.uid() !== 0) return;
  const { uid, gid } = Deno.statSync(from);
  Deno.chownSync(to, uid, gid);
}

/** Keeps what a step is about to replace. The backup has its name only once it is whole. */
export function backUp({ path, before }: Put, backup: Path, runId: number): void {
  makePrivateFolder(parent(backup));
  if (before.kind === "link") return Deno.symlinkSync(before.to, backup);
  if (before.kind !== "file") return;
  const temporary = temporaryBeside(backup, runId);
  duplicate(path, temporary, before);
  Deno.renameSync(temporary, backup);
  syncFolder(parent(backup));
}

function create(path: Path, shape: Shape, supply: Supply | undefined): void {
  if (shape.kind === "link") Deno.symlinkSync(shape.to, path);
  else if (shape.kind === "folder") {
    Deno.mkdirSync(path, { mode: shape.mode });
    // The umask has had its say; a folder that comes back should be as it was.
    const made = inspect(path);
    if ("mode" in made && (made.mode & shape.mode) !== shape.mode) Deno.chmodSync(path, shape.mode);
  } else if (shape.kind === "file") {
    const { content, how } = supply!;
    if (how === "hardlink" && "file" in content) Deno.linkSync(content.file, path);
    else if (how === "reclaim" && "file" in content) duplicate(content.file, path, shape);
    else writeFile(path, content, shape, how !== "derived");
  }
}

/** Puts `shape` at `path`, where there is now something of the kind `present`. */
export function replace(
  path: Path,
  present: Shape["kind"],
  shape: Shape,
  supply: Supply | undefined,
  runId: number,
): void {
  // A rename can put a file or a link over a file or a link. For anything else, what is there has to go first.
  const renamesOver = (present === "file" || present === "link") &&
    (shape.kind === "file" || shape.kind === "link");
  if (present !== "absent" && !renamesOver) Deno.removeSync(path);
  // Only a file can be seen half made.
  if (!renamesOver && shape.kind !== "file") return create(path, shape, supply);

  const temporary = temporaryBeside(path, runId);
  try {
    create(temporary, shape, supply);
    // A rename would go over a file that appeared while this one was being written.
    if (present === "absent" && inspect(path).kind !== "absent") throw changedMeanwhile(path);
    Deno.renameSync(temporary, path);
  } finally {
    removeIfPresent(temporary);
  }
}
