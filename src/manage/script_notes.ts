/** What is noted of the scripts that have run on this machine. */
import { addNotes, readNotes, removeNotes } from "../apply/notes.ts";
import type { Store } from "../apply/store.ts";
import type { Script } from "../source/entry.ts";
import { digestOf, utf8 } from "../system/bytes.ts";

export interface ScriptNote {
  readonly name: string;
  readonly digest: string;
  /** Of the text that ran, if that held a password manager's value. */
  readonly salted?: { readonly salt: string; readonly hash: string };
}

/** A note is `DIGEST NAME`, or `DIGEST:SALT:HASH NAME`. */
function parseNote(text: string): ScriptNote {
  const space = text.indexOf(" ");
  const [digest = "", salt, hash] = text.slice(0, space).split(":");
  return { name: text.slice(space + 1), digest, salted: salt && hash ? { salt, hash } : undefined };
}

function hashOf(salt: string, text: string): string {
  return digestOf({ bytes: utf8(salt + text) });
}

export function readScriptNotes(store: Store): ScriptNote[] {
  return [...readNotes(store, "script")].map(parseNote);
}

export function ranWithText({ salted }: ScriptNote, text: string): boolean {
  return salted !== undefined && hashOf(salted.salt, text) === salted.hash;
}

export function noteScriptHasRun(store: Store, { name, digest, text, usesVault }: Script): void {
  const salt = usesVault && crypto.getRandomValues(new Uint8Array(16)).toHex();
  const note = salt ? `${digest}:${salt}:${hashOf(salt, text)} ${name}` : `${digest} ${name}`;
  addNotes(store, "script", [note]);
  removeNotes(store, "script", (other) => other !== note && parseNote(other).name === name);
}

/** One that was due only for a new value must stay due, also for a command that compares no values. */
export function noteScriptHasFailed(store: Store, { digest, usesVault }: Script): void {
  if (usesVault) removeNotes(store, "script", (note) => parseNote(note).digest === digest);
}
