/** Small facts that one run leaves for later ones. Losing them costs a repeated warning or question, and no more. */
import { makePrivateFolder, writeLines } from "../system/durable.ts";
import { parent } from "../system/path.ts";
import { readJsonLines } from "./json_lines.ts";
import type { Store } from "./store.ts";

/**
 * `left out`: a path that sync has named already. `allowed`: a secret that was let in with `--allow-secrets`.
 * `address`: where a remote was when its history and ours last agreed.
 */
type Topic = "left out" | "allowed" | "address";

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

export function addNotes(store: Store, topic: Topic, texts: readonly string[]): void {
  if (texts.length === 0) return;
  const known = readNotes(store, topic);
  const added = [...new Set(texts)].filter((text) => !known.has(text)).map((text) => [topic, text]);
  if (added.length === 0) return;
  makePrivateFolder(store.folder, parent(store.folder));
  const lines = [{ version: 1 }, ...readAll(store), ...added].map((line) => JSON.stringify(line));
  writeLines(store.notes, lines, { locked: false });
}
