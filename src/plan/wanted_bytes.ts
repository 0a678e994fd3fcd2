/** The bytes that an entry asks for: those that were made for it, or else its source's. */
import { type Entry, hasOwnSource, partOf } from "../source/entry.ts";
import { type Content, type Disk, type FileNode, nodeBehind, tryFollow } from "../system/disk.ts";
import type { Path } from "../system/path.ts";
import { wholeWithPart } from "./part_state.ts";

/** The file that the entry's bytes are those of, unless they are made. */
function plainSource(disk: Disk, entry: Entry): Path | undefined {
  const real = entry.form.kind === "unavailable" || !hasOwnSource(entry)
    ? undefined
    : tryFollow(disk, entry.source);
  return real && disk.node(real).kind === "file" ? real : undefined;
}

/** The bytes that the entry gives, if it is a file. For a part, they are those of the whole file around it. */
export function wantedContent(disk: Disk, entry: Entry): Content | undefined {
  const part = partOf(entry);
  if (part) {
    const bytes = wholeWithPart(disk, entry, part);
    return bytes && { bytes };
  }
  if (entry.form.kind === "file" && entry.form.made) return { bytes: entry.form.made.bytes };
  const source = plainSource(disk, entry);
  return source && disk.content(source);
}

export function wantedDigest(disk: Disk, entry: Entry): string | undefined {
  if (entry.form.kind === "file" && entry.form.made) return entry.form.made.digest;
  const source = plainSource(disk, entry);
  return source && disk.digest(source);
}

export function hasWantedBytes(disk: Disk, entry: Entry, realPath: Path): boolean {
  const [mine, { form }] = [disk.node(realPath), entry];
  if (mine.kind !== "file") return false;
  const size = form.kind === "file" && form.made
    ? form.made.size
    : (nodeBehind(disk, entry.source) as FileNode).size;
  return mine.size === size && disk.digest(realPath) === wantedDigest(disk, entry);
}
