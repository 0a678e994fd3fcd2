/** Which mode a file should have, and the steps that give it. */
import { type Entry, isBareLink, isOnce, isSecret } from "../source/entry.ts";
import { isPrivate, withExecutableBit } from "../source/permissions.ts";
import { type Disk, type FileNode, type Node, nodeBehind } from "../system/disk.ts";
import type { Path } from "../system/path.ts";
import { octal } from "../system/words.ts";
import type { Draft } from "./draft.ts";
import { forbiddenBits } from "./guarded.ts";

/** The mode for a real file. Unless one is asked for, it keeps what it has but for the executable bit. */
export function fileMode(disk: Disk, entry: Entry, present: Node, umask: number): number {
  if (entry.manifestMode !== undefined) return entry.manifestMode;
  return usualMode(disk, entry, present, umask) & ~forbiddenBits(entry.target);
}

function usualMode(disk: Disk, entry: Entry, present: Node, umask: number): number {
  const model = modeToFollow(disk, entry, present);
  if (isSecret(entry)) return withExecutableBit(0o600, model);
  if (entry.notedMode !== undefined) return withExecutableBit(entry.notedMode, model);
  if (present.kind !== "file") return model & 0o777 & ~umask;
  if ((present.mode & 0o100) === (model & 0o100)) return present.mode;
  const executableForItsReaders = present.mode | (present.mode & 0o444) >> 2;
  return withExecutableBit(executableForItsReaders, model);
}

/** The mode that decides the executable bit, and that a new file starts from. */
function modeToFollow(disk: Disk, { source, form }: Entry, present: Node): number {
  if (form.kind === "file") {
    if (form.ignoresExecutableBit) return present.kind === "file" ? present.mode : 0o666;
    if (form.isExecutable !== undefined) return form.isExecutable ? 0o777 : 0o666;
    if (form.made?.mode !== undefined) return form.made.mode;
  }
  return (nodeBehind(disk, source) as FileNode).mode;
}

/** The file whose mode is not the wanted one, and the mode that it should have. */
export function wrongMode(
  disk: Disk,
  entry: Entry,
  realPath: Path,
): { path: Path; mode: number } | undefined {
  if (isOnce(entry)) return undefined;
  const isFile = entry.form.kind === "file";
  const forbidden = isBareLink(entry) ? 0 : forbiddenBits(entry.target);
  if (!isFile && !forbidden && entry.notedMode === undefined && entry.manifestMode === undefined) {
    return undefined;
  }
  const path = isFile ? realPath : entry.source;
  const node = disk.node(path);
  if (node.kind !== "file") return undefined;
  const noted = entry.notedMode === undefined ? node.mode : withExecutableBit(entry.notedMode, node.mode);
  const mode = isFile ? fileMode(disk, entry, node, 0) : entry.manifestMode ?? noted & ~forbidden;
  return mode === node.mode ? undefined : { path, mode };
}

/** Worth a word where the file stops being private or executable, as may happen with no question asked. */
export function modeChange(draft: Draft, entry: Entry, realPath: Path): string {
  const [mine, theirs] = [draft.node(realPath), nodeBehind(draft, entry.source)];
  if (mine.kind !== "file" || theirs.kind !== "file" || entry.form.kind === "file") return "";
  const loses = (isPrivate(mine.mode) && !isPrivate(theirs.mode)) || (mine.mode & ~theirs.mode & 0o100) !== 0;
  return loses ? `; its mode goes from ${octal(mine.mode)} to ${octal(theirs.mode)}` : "";
}
