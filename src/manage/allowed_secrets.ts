/** A secret that was let in with `--allow-secrets` is noted on this machine, so that sending it needs no second word. */
import { addNotes, readNotes, removeNotes } from "../apply/notes.ts";
import type { Store } from "../apply/store.ts";
import { scopeOf } from "../plan/scope.ts";
import { findSecrets } from "../source/secret_guard.ts";
import type { Path } from "../system/path.ts";
import { inspect } from "../system/real_disk.ts";

export interface FoundSecret {
  /** In the repo. */
  readonly file: Path;
  readonly reason: string;
}

function noteFor({ file, reason }: FoundSecret): string {
  return `${file}: ${reason}`;
}

export function allowSecrets(store: Store, secrets: readonly FoundSecret[]): void {
  addNotes(store, "allowed", secrets.map(noteFor));
}

/** Allows the kinds of secret that these files of a repo hold now. */
export function allowSecretsIn(store: Store, files: readonly Path[]): void {
  const secrets = files.filter((file) => inspect(file).kind === "file").flatMap((file) =>
    findSecrets(file, { file }).map((reason) => ({ file, reason }))
  );
  allowSecrets(store, secrets);
}

/** The word was for one sending. It ends once that is done, or once the file has been taken back. */
export function forgetAllowed(store: Store, filesOrFolders: readonly Path[]): void {
  const scope = scopeOf(filesOrFolders);
  removeNotes(store, "allowed", (note) => scope.includes(note.slice(0, note.lastIndexOf(": ")) as Path));
}

export function withoutAllowed<Secret extends FoundSecret>(
  store: Store,
  secrets: readonly Secret[],
): Secret[] {
  const allowed = secrets.length === 0 ? undefined : readNotes(store, "allowed");
  return secrets.filter((secret) => !allowed?.has(noteFor(secret)));
}
