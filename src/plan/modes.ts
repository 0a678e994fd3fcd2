/** Which mode a file should have, and the steps that give it. */
import type { Entry } from "../source/entry.ts";
import { isPrivate, withExecutableBit } from "../source/permissions.ts";
import { type Disk, type FileNode, type Node, nodeBehind } from "../system/disk.ts";
import type { Path } from "../system/path.ts";
import { octal } from "../system/words.ts";
import type { Draft } from "./draft.ts";

/** The mode for a real file. Unless one is asked for, it keeps what it has but for the executable bit. */
export function fileMode(
  disk: Disk,
  { source, form, perm, mode }: Entry,
  present: Node,
  umask: number,
): number {
  const secret = form.kind === "file" && form.origin === "secret";
  const own = form.kind === "file" ? form : undefined;
  const inertMode = own?.inert ? (present.kind === "file" ? present.mode : 0o666) : undefined;
  const like = inertMode ?? own?.made?.mode ?? (nodeBehind(disk, source) as FileNode).mode;
  if (perm !== undefined) return perm;
  if (secret || mode !== undefined) return withExecutableBit(secret ? 0o600 : mode!, like);
  if (present.kind !== "file") return like & 0o777 & ~umask;
  return (present.mode & 0o100) === (like & 0o100)
    ? present.mode
    : withExecutableBit(present.mode | (present.mode & 0o444) >> 2, like);
}

/** The file whose mode is not the wanted one, and the mode that it should have. */
export function wrongMode(disk: Disk, entry: Entry, place: Path): { path: Path; mode: number } | undefined {
  const isFile = entry.form.kind === "file";
  if (!isFile && entry.mode === undefined && entry.perm === undefined) return undefined;
  const path = isFile ? place : entry.source;
  const node = disk.node(path);
  if (node.kind !== "file") return undefined;
  const mode = isFile
    ? fileMode(disk, entry, node, 0)
    : entry.perm ?? withExecutableBit(entry.mode!, node.mode);
  return mode === node.mode ? undefined : { path, mode };
}

/** Worth a word where the file stops being private or executable, as may happen with no question asked. */
export function modeChange(draft: Draft, entry: Entry, place: Path): string {
  const [mine, theirs] = [draft.node(place), nodeBehind(draft, entry.source)];
  if (mine.kind !== "file" || theirs.kind !== "file" || entry.form.kind === "file") return "";
  const loses = (isPrivate(mine.mode) && !isPrivate(theirs.mode)) || (mine.mode & ~theirs.mode & 0o100) !== 0;
  return loses ? `; its mode goes from ${octal(mine.mode)} to ${octal(theirs.mode)}` : "";
}
