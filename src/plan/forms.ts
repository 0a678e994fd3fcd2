/**
 * How each form is placed and recognised. The rest of planning knows two families: a `file`, which has bytes and a
 * mode of its own, and the forms that lead to the source, which then has both. A file of which the entry owns
 * only a part is placed by `place_part.ts`.
 */
import {
  type Entry,
  type FileForm,
  type Form,
  isOnce,
  isSecret,
  type Made,
  partOf,
  usesVault,
} from "../source/entry.ts";
import { type Disk, type FileNode, nodeBehind, sameInode, tryFollow } from "../system/disk.ts";
import { absolute, parent, type Path } from "../system/path.ts";
import type { Draft } from "./draft.ts";
import { leadsTo } from "./links.ts";
import { fileMode } from "./modes.ts";
import { isOurs, linesOfFile } from "./ours.ts";
import { hasPart } from "./part_state.ts";
import { placePart, recordOfPart } from "./place_part.ts";
import type { Verb } from "./plan.ts";
import { isFound, type RecordedEntry, stampOf } from "./record.ts";
import { hasWantedBytes } from "./wanted_bytes.ts";

/** The plan's words for placing an entry, and for mending one of ours. */
export interface Verbs {
  readonly place: Verb;
  readonly mend: Verb;
}

interface Handler<F extends Form> {
  verbs(form: F): Verbs;
  /** Whether `realPath` holds what the entry asks for. */
  satisfies(disk: Disk, entry: Entry, form: F, realPath: Path): boolean;
  put(draft: Draft, entry: Entry, form: F, realPath: Path): void;
  /** What two entries of this form must share to ask for the same thing. */
  identity(form: F): string;
}

const FILE_VERBS: Readonly<Record<FileForm["origin"], Verbs>> = {
  copy: { place: "copy", mend: "copy" },
  template: { place: "render", mend: "render" },
  secret: { place: "decrypt", mend: "decrypt" },
  external: { place: "fetch", mend: "fetch" },
};

const HANDLERS: { readonly [Kind in Form["kind"]]: Handler<Extract<Form, { kind: Kind }>> } = {
  link: {
    verbs: () => ({ place: "link", mend: "relink" }),
    identity: ({ to }) => to,
    satisfies(disk, _, { to }, realPath) {
      const node = disk.node(realPath);
      return node.kind === "link" &&
        (node.to === to || leadsTo(disk, realPath, absolute(parent(realPath), to)));
    },
    put: (draft, { target }, { to }, realPath) =>
      draft.put(realPath, { kind: "link", to }, { ours: isOurs(draft, draft.record.get(target), realPath) }),
  },
  hardlink: {
    verbs: () => ({ place: "hardlink", mend: "relink" }),
    identity: ({ kind }) => kind,
    satisfies: (disk, { source }, _, realPath) => sameInode(disk.node(realPath), disk.node(source)),
    put: (draft, { source }, _, realPath) =>
      draft.copy(source, realPath, (draft.node(source) as FileNode).mode, "hardlink"),
  },
  file: {
    verbs: ({ origin, part }) => part ? { place: "merge", mend: "merge" } : FILE_VERBS[origin],
    identity: ({ made, origin, part, isOnce }) =>
      `${made?.digest ?? origin} ${made?.mode} ${part?.format.name} ${isOnce}`,
    // A hard link to the source is no copy: an edit would go straight into the repo.
    satisfies: (disk, entry, { part }, realPath) =>
      part ? hasPart(disk, entry, part, realPath) : hasWantedBytes(disk, entry, realPath) &&
        !sameInode(disk.node(realPath), nodeBehind(disk, entry.source)),
    put(draft, entry, { made, isOnce }, realPath) {
      const shared = isOnce && draft.node(realPath).kind === "absent"
        ? { format: "once" } as const
        : undefined;
      const mode = fileMode(draft, entry, draft.node(realPath), draft.context.umask);
      if (!made) return draft.copy(tryFollow(draft, entry.source)!, realPath, mode, undefined, shared);
      const { bytes, digest, written } = made;
      draft.put(realPath, { kind: "file", mode, digest }, {
        supply: { content: { bytes, written } },
        shared,
      });
    },
  },
  unavailable: {
    verbs: () => FILE_VERBS.secret,
    identity: ({ needs }) => `unavailable ${needs?.kind === "secrets" ? needs.digest : needs?.external.pin}`,
    satisfies: () => false,
    put() {},
  },
};

function handlerOf(form: Form): Handler<Form> {
  return HANDLERS[form.kind];
}

export function verbsOf({ form }: Entry): Verbs {
  return handlerOf(form).verbs(form);
}

export function satisfies(disk: Disk, entry: Entry, realPath: Path): boolean {
  return handlerOf(entry.form).satisfies(disk, entry, entry.form, realPath);
}

/** Plans the entry at `realPath`, over whatever is there. A link there is replaced, never written through. */
export function placeEntry(draft: Draft, entry: Entry, realPath: Path): void {
  const part = partOf(entry);
  if (part) return placePart(draft, entry, part, realPath);
  if (draft.node(realPath).kind === "folder") draft.remove(realPath);
  handlerOf(entry.form).put(draft, entry, entry.form, realPath);
  draft.remember(entry.target, recordFor(draft, entry, realPath));
}

function startingLines(draft: Draft, { target }: Entry, realPath: Path, digest: string): string | null {
  const earlier = draft.record.get(target);
  if (earlier && "digest" in earlier && earlier.digest === digest && earlier.lines !== undefined) {
    return earlier.lines;
  }
  return linesOfFile(draft, realPath);
}

/** Only a time that we gave the file counts: it was in the past even then, so no edit can have left it the same. */
function stampFor(draft: Draft, { target }: Entry, made: Made, realPath: Path): string | undefined {
  if (draft.touched(realPath)) return stampOf(made.size, made.written);
  const earlier = draft.record.get(target);
  return earlier?.kind === "file" && earlier.digest === made.digest ? earlier.stamp : undefined;
}

/** Whether the entry is one that `unlink` leaves, since it was in the home before dotfiler. */
export function wasFound(draft: Draft, { target, form }: Entry, realPath: Path): boolean {
  if (form.kind === "file" && form.wasFound) return true;
  if (!("staysIfFound" in form && form.staysIfFound)) return false;
  // Most of such a file may be an app's, whoever made it.
  if (form.kind === "file" && form.reworksTarget) return true;
  const earlier = draft.record.get(target);
  if (earlier) return isFound(earlier);
  return !draft.touched(realPath) && draft.node(realPath).kind !== "absent";
}

/** The record's line for an entry that is in its place. */
export function recordFor(draft: Draft, entry: Entry, realPath: Path): RecordedEntry {
  const { repo, source, form, forced } = entry;
  const [node, part] = [draft.node(realPath), partOf(entry)];
  if (part) return recordOfPart(draft, entry, part, part.settings);
  const found = wasFound(draft, entry, realPath) || undefined;
  if (node.kind === "link") return { kind: "link", repo, source, to: node.to, forced, found };
  const digest = draft.digest(realPath);
  const secret = isSecret(entry) ? true : undefined;
  if (isOnce(entry)) return { kind: "file", repo, source, digest, forced, secret, found, once: true };
  if (form.kind === "file" && form.origin === "external") {
    return { kind: "file", repo, source, digest, found, stamp: stampFor(draft, entry, form.made!, realPath) };
  }
  // A line that is one password could be guessed from its mark.
  if (usesVault(entry)) return { kind: "file", repo, source, digest, forced, secret, found, lines: null };
  const file = { repo, source, digest, forced, lines: startingLines(draft, entry, realPath, digest) };
  if (form.kind === "hardlink") return { kind: "hardlink", ...file, inode: (node as FileNode).inode };
  return { kind: "file", ...file, secret, found };
}

/** Whether two entries for one target ask for the same thing. */
export function sameRequest(a: Entry, b: Entry): boolean {
  const identity = ({ form }: Entry): string => handlerOf(form).identity(form);
  return a.source === b.source && a.notedMode === b.notedMode && a.manifestMode === b.manifestMode &&
    identity(a) === identity(b);
}
