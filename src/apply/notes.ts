/** Small facts that one run leaves for later ones. Losing them costs a repeated warning, question or script, and no more. */
import { makePrivateFolder, writeLines } from "../system/durable.ts";
import { parent } from "../system/path.ts";
import { readJsonLines } from "./json_lines.ts";
import type { Store } from "./store.ts";

/**
 * `left out`: a path that sync has named already. `allowed`: a secret that was let in with `--allow-secrets`.
 * `address`: where a remote was when its history and ours last agreed. `host profile`: one that the host's name has picked.
 * `whole folder`: one that was ingested whole. `new file`: one in such a folder that sync has named already.
 * `script`: one of the manifest's that has run, after what it was like then.
 * `open to revoked`: the digest of a secret that stayed as it was when incoming commits revoked a key.
 * `to try again`: a path that an update could not place, for want of the network or a password manager.
 */
type Topic =
  | "left out"
  | "allowed"
  | "address"
  | "host profile"
  | "whole folder"
  | "new file"
  | "script"
  | "open to revoked"
  | "to try again";

function readAll({ notes }: Store): unknown[][] {
  try {
    return [...readJsonLines(notes)].filter(Array.isArray);
  } catch {
    return [];
  }
}

export function readNotes(store: Store, topic: Topic): Set<string> {
  return new Set(readAll(store).filter(([about]) => about === topic).map(([, text]) => String(text)));
}

function writeAll(store: Store, notes: readonly unknown[][]): void {
  makePrivateFolder(store.folder, parent(store.folder));
  writeLines(store.notes, [{ version: 1 }, ...notes].map((line) => JSON.stringify(line)), { locked: false });
}

export function addNotes(store: Store, topic: Topic, texts: readonly string[]): void {
  if (texts.length === 0) return;
  const added = new Set(texts).difference(readNotes(store, topic));
  if (added.size > 0) writeAll(store, [...readAll(store), ...[...added].map((text) => [topic, text])]);
}

export function removeNotes(store: Store, topic: Topic, isOver: (text: string) => boolean): void {
  const all = readAll(store);
  const kept = all.filter(([about, text]) => about !== topic || !isOver(String(text)));
  if (kept.length < all.length) writeAll(store, kept);
}
