/** What differs between the ways of placing an entry. Everything else in planning is shared. */
import type { Entry } from "../source/entry.ts";
import { withExecutableBit } from "../source/permissions.ts";
import { type Content, type Disk, nodeBehind, tryFollow } from "../system/disk.ts";
import { absolute, parent, type Path } from "../system/path.ts";
import type { Draft } from "./draft.ts";
import type { Placed, PlacedEntry } from "./record.ts";
import { repoHolding } from "./site.ts";

/** Whether `place` holds what the entry asks for, however a link there is spelled. */
export function satisfies(disk: Disk, { form, source }: Entry, place: Path): boolean {
  const node = disk.node(place);
  if (node.kind !== "link") return false;
  if (node.to === form.to) return true;
  const real = tryFollow(disk, place);
  return real !== undefined && real === tryFollow(disk, source) && !leadsBack(disk, source, place);
}

/** Whether a link in the repo gets to its file by way of `place`, so that linking `place` to it would make a loop. */
export function leadsBack(disk: Disk, source: Path, place: Path): boolean {
  if (disk.node(source).kind !== "link") return false;
  const node: Disk["node"] = (path) => path === place ? { kind: "link", to: source } : disk.node(path);
  return tryFollow({ node }, source) === undefined;
}

/** Whether `place` is still exactly as we left it. */
export function isOurs(disk: Disk, placed: Placed | undefined, place: Path): boolean {
  const node = disk.node(place);
  return placed?.kind === "link" && node.kind === "link" && node.to === placed.to;
}

/** The bytes that the entry gives, if it is a file. */
export function wantedContent(disk: Disk, { source }: Entry): Content | undefined {
  const real = tryFollow(disk, source);
  return real !== undefined && disk.node(real).kind === "file" ? disk.content(real) : undefined;
}

export function hasWantedBytes(disk: Disk, { source }: Entry, place: Path): boolean {
  const mine = disk.node(place);
  const theirs = nodeBehind(disk, source);
  return mine.kind === "file" && theirs.kind === "file" && mine.size === theirs.size &&
    disk.digest(place) === disk.digest(tryFollow(disk, source)!);
}

/** The file whose mode is not the noted one, and the mode that it should have. */
export function wrongMode(disk: Disk, entry: Entry): { path: Path; mode: number } | undefined {
  if (entry.mode === undefined) return undefined;
  const node = disk.node(entry.source);
  if (node.kind !== "file") return undefined;
  const mode = withExecutableBit(entry.mode, node.mode);
  return mode === node.mode ? undefined : { path: entry.source, mode };
}

/** The record's line for an entry that is in its place. */
export function asPlaced(disk: Disk, { repo, source, form, forced }: Entry, place: Path): PlacedEntry {
  const node = disk.node(place);
  return { kind: "link", repo, source, to: node.kind === "link" ? node.to : form.to, forced };
}

/** Plans the entry at `place`, over whatever is there. */
export function placeEntry(draft: Draft, entry: Entry, place: Path): void {
  if (draft.node(place).kind === "folder") draft.remove(place);
  const ours = isOurs(draft, draft.record.get(entry.target), place);
  draft.put(place, { kind: "link", to: entry.form.to }, { ours });
  draft.remember(entry.target, asPlaced(draft, entry, place));
}

/** Plans a copy of `source` at `place` that owes nothing to the repo. */
export function placeRealCopy(draft: Draft, source: Path, place: Path): void {
  const node = draft.node(source);
  const real = tryFollow(draft, source);
  const file = real && draft.node(real);
  if (node.kind === "link") {
    const seenFromHome = absolute(parent(place), node.to);
    const works = !repoHolding(draft.ground, seenFromHome) &&
      nodeBehind(draft, seenFromHome).kind !== "absent";
    if (works || file?.kind !== "file") return draft.put(place, node, { ours: true });
  }
  if (file?.kind === "file") draft.copy(real!, place, file.mode);
}

/** Whether two entries for one target ask for the same thing. */
export function sameRequest(a: Entry, b: Entry): boolean {
  return a.source === b.source && a.mode === b.mode && a.form.to === b.form.to;
}
