/** ssh and gpg refuse a file that others could write or a key that they could read, and look behind a link. */
import { type Entry, isBareLink } from "../source/entry.ts";
import { isCredentialFile } from "../source/secret_guard.ts";
import { walk } from "../source/walk.ts";
import { ancestors, baseName, parent, type Path, rebase } from "../system/path.ts";
import type { Draft } from "./draft.ts";

const GUARDED = /\/(\.ssh|\.?gnupg)(\/|$)/;

/** Whether the path is one of their folders, or lies in one. */
export function isGuarded(path: Path): boolean {
  return GUARDED.test(path);
}

/** The permissions that a file at `target` must not have. */
export function forbiddenBits(target: Path): number {
  if (!isGuarded(target)) return 0;
  return isCredentialFile(target) ? 0o077 : 0o022;
}

/**
 * For a guarded entry that is a link: all that is in a folder that is linked whole, and the folders of the repo
 * on the way to `authorized_keys`, which sshd checks too. Each comes with the permissions that it must not have.
 */
export function guardedInRepo(draft: Draft, entry: Entry): [Path, number][] {
  const { target, source, repo, form } = entry;
  if (form.kind !== "link" || isBareLink(entry) || !isGuarded(target)) return [];
  const isFolder = draft.node(source).kind === "folder";
  const isForSshd = isFolder ? baseName(target) === ".ssh" : baseName(target).startsWith("authorized_keys");
  const above = isForSshd ? [...ancestors(source, parent(repo))] : [];
  const found = above.map((folder): [Path, number] => [folder, 0o022]);
  if (!isFolder) return found;
  found.push([source, 0o077]);
  walk(draft, source, (inner, kind) => {
    if (kind === "file" || kind === "folder") {
      found.push([inner, forbiddenBits(rebase(inner, source, target))]);
    }
    return true;
  });
  return found;
}
