/**
 * Root may work in a user's home or repo, as under sudo. What it makes in that user's folders is given to the user,
 * who could otherwise not read or replace it.
 */
import { unlessMissing } from "./errors.ts";
import { child, parent, type Path } from "./path.ts";

interface Owner {
  readonly uid: number;
  readonly gid: number;
}

/** Empty unless this is root, at work for somebody else. */
const users = new Set<number>();

export function workForOwnersOf(folders: readonly Path[]): void {
  if (Deno.uid() !== 0) return;
  for (const folder of folders) {
    const uid = unlessMissing(() => Deno.statSync(folder).uid);
    if (uid) users.add(uid);
  }
}

export function isWorkingForUser(): boolean {
  return users.size > 0;
}

/** Under sudo, a user's startup files would run as root. */
export function isRootInUsersHome(home: string): boolean {
  return Deno.uid() === 0 && unlessMissing(() => Deno.statSync(home).uid) !== 0;
}

/** The user who should own a new thing at `path`. Undefined if it should stay ours. */
function userFor(path: Path): Owner | undefined {
  if (users.size === 0) return undefined;
  const { uid, gid } = Deno.statSync(parent(path));
  return users.has(uid!) ? { uid: uid!, gid: gid! } : undefined;
}

/** A link is changed itself, and never followed. */
function setOwner(path: Path, { uid, gid }: Owner): void {
  try {
    process.getBuiltinModule("node:fs").lchownSync(path, uid, gid);
  } catch {
    // Some file systems have no owners, or do not let root change them.
  }
}

/** For something that has just been made. */
export function giveToUser(path: Path): void {
  const user = userFor(path);
  if (user) setOwner(path, user);
}

/**
 * Whether the file at `from` should get a new owner at `to`, as a file of /etc does on its way to a user's backups
 * and back. One that not everybody may read, or that is not its folder's owner's, keeps its owner.
 */
export function changesHands(from: Path, to: Path): boolean {
  if (users.size === 0 || userFor(from)?.uid === userFor(to)?.uid) return false;
  const [file, folder] = [Deno.lstatSync(from), Deno.statSync(parent(from))];
  return (file.mode! & 0o6004) === 0o004 && file.uid === folder.uid && file.gid === folder.gid;
}

/** A file system's clock may be a little behind ours, or count in whole seconds. */
const CLOCK_SLACK_MS = 2000;

function isNewAndRoots(info: Deno.FileInfo): boolean {
  return info.uid === 0 && info.ctime!.getTime() >= performance.timeOrigin - CLOCK_SLACK_MS;
}

/**
 * For what other programs, such as git, have made as root in `top` since we started. A file with a second name
 * stays root's, since that name may be anywhere.
 */
export function giveTreeToUser(top: Path): void {
  const info = users.size === 0 ? undefined : unlessMissing(() => Deno.lstatSync(top));
  if (info === undefined) return;
  if (isNewAndRoots(info) && (info.isDirectory || info.nlink === 1)) giveToUser(top);
  if (!info.isDirectory) return;
  for (const { name } of Deno.readDirSync(top)) giveTreeToUser(child(top, name));
}

/** For a folder that is too large to walk: only what root has made right inside it, and all below that. */
export function giveNewNamesToUser(folder: Path): void {
  for (const { name } of unlessMissing(() => [...Deno.readDirSync(folder)]) ?? []) {
    const info = unlessMissing(() => Deno.lstatSync(child(folder, name)));
    if (info && isNewAndRoots(info)) giveTreeToUser(child(folder, name));
  }
}
