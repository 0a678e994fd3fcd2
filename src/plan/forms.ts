/** What differs between the ways of placing an entry. Everything else in planning is shared. */
import { type Entry, type Form, isBareLink } from "../source/entry.ts";
import { type Content, type Disk, type FileNode, type Node, nodeBehind, tryFollow } from "../system/disk.ts";
import { absolute, parent, type Path } from "../system/path.ts";
import type { Draft } from "./draft.ts";
import { fileMode } from "./modes.ts";
import type { Verb } from "./plan.ts";
import type { Placed, PlacedEntry, PlacedFile, PlacedLink } from "./record.ts";

interface Handler<F extends Form> {
  /** The plan's word for placing it, and for mending one of ours. */
  verbs(form: F): readonly [place: Verb, mend: Verb];
  /** Whether `place` holds what the entry asks for. */
  satisfies(disk: Disk, entry: Entry, form: F, place: Path): boolean;
  put(draft: Draft, entry: Entry, form: F, place: Path): void;
}

function sameInode(a: Node, b: Node): boolean {
  return a.kind === "file" && b.kind === "file" && a.inode !== undefined && a.inode === b.inode;
}

const HANDLERS: { readonly [Kind in Form["kind"]]: Handler<Extract<Form, { kind: Kind }>> } = {
  link: {
    verbs: () => ["link", "relink"],
    satisfies(disk, _, { to }, place) {
      const node = disk.node(place);
      return node.kind === "link" && (node.to === to || leadsTo(disk, place, absolute(parent(place), to)));
    },
    put: (draft, { target }, { to }, place) =>
      draft.put(place, { kind: "link", to }, { ours: isOurs(draft, draft.record.get(target), place) }),
  },
  hardlink: {
    verbs: () => ["hardlink", "relink"],
    satisfies: (disk, { source }, _, place) => sameInode(disk.node(place), disk.node(source)),
    put: (draft, { source }, _, place) =>
      draft.copy(source, place, (draft.node(source) as FileNode).mode, "hardlink"),
  },
  file: {
    verbs: ({ origin }) =>
      Array(2).fill({ copy: "copy", template: "render", secret: "decrypt" }[origin]) as [Verb, Verb],
    // A hard link to the source is no copy: an edit would go straight into the repo.
    satisfies: (disk, entry, _, place) =>
      hasWantedBytes(disk, entry, place) && !sameInode(disk.node(place), nodeBehind(disk, entry.source)),
    put(draft, entry, { made }, place) {
      const mode = fileMode(draft, entry, draft.node(place), draft.ground.umask);
      if (made) draft.write(place, made.bytes, mode, "derived");
      else draft.copy(tryFollow(draft, entry.source)!, place, mode, "derived");
    },
  },
  unavailable: { verbs: () => ["decrypt", "decrypt"], satisfies: () => false, put() {} },
};

function handlerOf(form: Form): Handler<Form> {
  return HANDLERS[form.kind];
}

export function verbsOf({ form }: Entry): readonly [place: Verb, mend: Verb] {
  return handlerOf(form).verbs(form);
}

export function satisfies(disk: Disk, entry: Entry, place: Path): boolean {
  return handlerOf(entry.form).satisfies(disk, entry, entry.form, place);
}

/** Plans the entry at `place`, over whatever is there. A link there is replaced, never written through. */
export function placeEntry(draft: Draft, entry: Entry, place: Path): void {
  if (draft.node(place).kind === "folder") draft.remove(place);
  handlerOf(entry.form).put(draft, entry, entry.form, place);
  draft.remember(entry.target, asPlaced(draft, entry, place));
}

/** Whether the link at `place` resolves to the same thing as `path`, however it is spelled. */
export function leadsTo(disk: Disk, place: Path, path: Path): boolean {
  const real = tryFollow(disk, place);
  return real !== undefined && real === tryFollow(disk, path) && !leadsBack(disk, path, place);
}

/** Whether a link in the repo gets to its file by way of `place`, so that linking `place` to it would make a loop. */
export function leadsBack(disk: Disk, source: Path, place: Path): boolean {
  if (disk.node(source).kind !== "link") return false;
  const node: Disk["node"] = (path) => path === place ? { kind: "link", to: source } : disk.node(path);
  return tryFollow({ node }, source) === undefined;
}

/**
 * An edit through a hard link was the repo's edit too, so the home's file holds nothing of its own. An edit made
 * after the link broke, as it does when git or an editor replaces the source, is the home's alone.
 */
function wasEditedOnlyWhileLinked(draft: Draft, placed: PlacedFile, place: Path): boolean {
  // As they are before this run, which may itself be about to replace the source.
  const [file, source] = [draft.base.node(place), draft.base.node(placed.source)];
  if (draft.touched(place) || file.kind !== "file" || source.kind !== "file") return false;
  if (sameInode(file, source)) return true;
  if (file.inode !== placed.inode || !file.times || !source.times) return false;
  // The times alone do not show it: the source may have been replaced once more since such an edit.
  return file.times.written <= source.times.made && draft.ground.gitHas(placed.repo, placed.source, place);
}

/** Whether `place` is still as we left it. */
export function isOurs(draft: Draft, placed: Placed | undefined, place: Path): boolean {
  const node = draft.node(place);
  if (placed === undefined || placed.kind === "folder") return false;
  if (placed.kind === "link") return node.kind === "link" && node.to === placed.to;
  if (node.kind !== "file") return false;
  if (draft.digest(place) === placed.digest) return true;
  return placed.kind === "hardlink" && wasEditedOnlyWhileLinked(draft, placed, place);
}

/**
 * For the file that took the place of our link: the digest of the source that it started from.
 * That is `unknown` if the source has been written since the file was made, and no run saw it in between.
 */
export function digestWhenReplaced({ base }: Draft, placed: PlacedLink, place: Path): string {
  if (placed.replacedAt !== undefined) return placed.replacedAt;
  const sourceFile = tryFollow(base, placed.source);
  const [file, source] = [base.node(place), sourceFile && base.node(sourceFile)];
  if (file.kind !== "file" || source?.kind !== "file") return "unknown";
  const writtenSince = file.times && source.times && source.times.written > file.times.made;
  return writtenSince ? "unknown" : base.digest(sourceFile!);
}

/** The record's line for an entry that is in its place. */
export function asPlaced(disk: Disk, { repo, source, form, forced }: Entry, place: Path): PlacedEntry {
  const node = disk.node(place);
  if (node.kind === "link") return { kind: "link", repo, source, to: node.to, forced };
  const file = { repo, source, digest: disk.digest(place), forced };
  return form.kind === "hardlink"
    ? { kind: "hardlink", ...file, inode: (node as FileNode).inode }
    : { kind: "file", ...file, secret: form.kind === "file" && form.origin === "secret" || undefined };
}

/** The file that the entry's bytes are those of, unless they are made. */
function plainSource(disk: Disk, entry: Entry): Path | undefined {
  const real = entry.form.kind === "unavailable" || isBareLink(entry)
    ? undefined
    : tryFollow(disk, entry.source);
  return real && disk.node(real).kind === "file" ? real : undefined;
}

/** The bytes that the entry gives, if it is a file. */
export function wantedContent(disk: Disk, entry: Entry): Content | undefined {
  if (entry.form.kind === "file" && entry.form.made) return { bytes: entry.form.made.bytes };
  const source = plainSource(disk, entry);
  return source && disk.content(source);
}

export function wantedDigest(disk: Disk, entry: Entry): string | undefined {
  if (entry.form.kind === "file" && entry.form.made) return entry.form.made.digest;
  const source = plainSource(disk, entry);
  return source && disk.digest(source);
}

export function hasWantedBytes(disk: Disk, entry: Entry, place: Path): boolean {
  const [mine, { form }] = [disk.node(place), entry];
  if (mine.kind !== "file") return false;
  const size = form.kind === "file" && form.made
    ? form.made.bytes.length
    : (nodeBehind(disk, entry.source) as FileNode).size;
  return mine.size === size && disk.digest(place) === wantedDigest(disk, entry);
}

/** Whether two entries for one target ask for the same thing. */
export function sameRequest(a: Entry, b: Entry): boolean {
  const essence = ({ form }: Entry): unknown =>
    form.kind === "link" ? form.to : form.kind === "file" ? form.made?.digest ?? form.origin : form.kind;
  return a.source === b.source && a.mode === b.mode && a.perm === b.perm && essence(a) === essence(b);
}
