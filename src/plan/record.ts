/** The record: what dotfiler placed, so that it only ever takes away its own work. */
import type { PartName } from "../source/parts/format.ts";
import { child, type Path } from "../system/path.ts";

/** The marks of the lines that an edit in the home starts from, for a merge. Null if they cannot be merged. */
type StartingLines = string | null;

export interface RecordedLink {
  readonly kind: "link";
  readonly repo: Path;
  readonly source: Path;
  /** The link's text as it is on disk. */
  readonly to: string;
  /** Noted once a file has taken the link's place: the digest of the source that this file started from, or `unknown`. */
  readonly replacedAt?: string;
  /** It was there before we had any record of it. */
  readonly found?: true;
  readonly lines?: StartingLines;
  readonly forced?: true;
}

export interface RecordedFile {
  readonly kind: "file" | "hardlink";
  readonly repo: Path;
  readonly source: Path;
  /** Of the bytes that we wrote. */
  readonly digest: string;
  readonly lines?: StartingLines;
  readonly inode?: string;
  /** For an external's file: its size and time as we left it. While it has those, it is not read again. */
  readonly stamp?: string;
  /** It was there before we had any record of it, or was made from what was there. */
  readonly found?: true;
  /** It was only a first version. */
  readonly once?: true;
  /** It was decrypted, so it must not go into a repo as it is. */
  readonly secret?: true;
  readonly forced?: true;
}

/** Our keys, or our block, in a file that is not ours. */
export interface RecordedPart {
  readonly kind: "part";
  readonly repo: Path;
  readonly source: Path;
  readonly format: PartName;
  /** A JSON object with the digest of each value that we set. As text, it compares like the other fields. */
  readonly values: string;
  readonly lines?: StartingLines;
  /** There was no file, so it goes with our part if nothing else is in it. */
  readonly madeFile?: true;
  readonly secret?: true;
  readonly forced?: true;
}

export type RecordedEntry = RecordedLink | RecordedFile | RecordedPart;
export type Recorded = RecordedEntry | { readonly kind: "folder" };

/** By target; a folder that we made is under its physical path. */
export type HomeRecord = ReadonlyMap<Path, Recorded>;

export interface RecordChange {
  readonly path: Path;
  readonly before?: Recorded;
  readonly after?: Recorded;
}

export function holdsSecret(recorded: Recorded | undefined): boolean {
  return recorded !== undefined && "secret" in recorded && recorded.secret === true;
}

export function isFound(recorded: Recorded): boolean {
  return "found" in recorded && recorded.found === true;
}

export function stampOf(size: number, written: number | undefined): string {
  return `${size} ${written}`;
}

export function sameRecorded(a: Recorded | undefined, b: Recorded | undefined): boolean {
  if (a === undefined || b === undefined) return a === b;
  const covers = (x: object, y: object): boolean => {
    for (const key in x) if (Reflect.get(x, key) !== Reflect.get(y, key)) return false;
    return true;
  };
  return covers(a, b) && covers(b, a);
}

/** The same, but for the marks of lines, which a later run may add to what an earlier one recorded. */
export function samePlacing(a: Recorded | undefined, b: Recorded | undefined): boolean {
  const unmarked = (recorded: Recorded | undefined): Recorded | undefined =>
    recorded && "lines" in recorded ? { ...recorded, lines: undefined } : recorded;
  return sameRecorded(unmarked(a), unmarked(b));
}

export function setRecorded(record: Map<Path, Recorded>, path: Path, recorded: Recorded | undefined): void {
  if (recorded === undefined) record.delete(path);
  else record.set(path, recorded);
}

/** The usual entry: a link to its source, spelled our way. */
export function plainLink(repo: Path, inRepo: string): RecordedLink {
  const source = child(repo, inRepo);
  return { kind: "link", repo, source, to: source, forced: undefined };
}

export function isPlainLink(recorded: Recorded | undefined): recorded is RecordedLink {
  return recorded?.kind === "link" && recorded.to === recorded.source && !recorded.forced &&
    !recorded.replacedAt && !recorded.found;
}
