/** Where the record, the journal and the backups of one home are. */
import { utf8 } from "../system/bytes.ts";
import { Failure } from "../system/errors.ts";
import { baseName, child, type Path } from "../system/path.ts";

export interface Store {
  readonly home: Path;
  /** The path that the home had when this store was made. Only a renamed home has another by now. */
  readonly firstHome: Path;
  readonly folder: Path;
  readonly lock: Path;
  readonly record: Path;
  /** The journal of the run under way. If no one holds the lock, that run was killed. */
  readonly pending: Path;
  /** Steps that wait until git can run again. */
  readonly postponed: Path;
  readonly notes: Path;
  /** Those of the install modules. */
  readonly logs: Path;
  readonly runs: Path;
  readonly backups: Path;
}

/** FNV-1a: it only has to tell a few homes apart, and loading a real hash would slow every start. */
function fingerprint(text: string): string {
  let hash = 0xcbf29ce484222325n;
  for (const byte of utf8(text)) hash = BigInt.asUintN(64, (hash ^ BigInt(byte)) * 0x100000001b3n);
  return hash.toString(16).padStart(16, "0");
}

/** The store that a home gets. It keeps that folder if it is renamed. */
export function storeFor(state: Path, home: Path): Store {
  return storeAt(
    child(state, `${baseName(home).replace(/[^\w-]/g, "").slice(0, 32)}-${fingerprint(home)}`),
    home,
    home,
  );
}

export function storeAt(folder: Path, home: Path, firstHome: Path): Store {
  return {
    home,
    firstHome,
    folder,
    lock: child(folder, "lock"),
    record: child(folder, "record.jsonl"),
    pending: child(folder, "pending.jsonl"),
    postponed: child(folder, "postponed.jsonl"),
    notes: child(folder, "notes.jsonl"),
    logs: child(folder, "logs"),
    runs: child(folder, "runs"),
    backups: child(folder, "backups"),
  };
}

export function backupsOf(store: Store, runId: number): Path {
  return child(store.backups, String(runId));
}

/** Stored files start with a line that has their format's version. A newer one is never guessed at. */
export function refuseNewer(header: unknown, known: number, file: Path): void {
  const version = (header as { version?: unknown } | null)?.version;
  if (typeof version !== "number" || version <= known) return;
  throw new Failure(
    `${file} is in format ${version}, from a newer dotfiler; this one knows format ${known}`,
    "update dotfiler; nothing was changed",
  );
}
