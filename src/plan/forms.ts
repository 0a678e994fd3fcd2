/**
 * How each form is placed and recognised. The rest of planning knows two families: a `file`, which has bytes and a
 * mode of its own, and the forms that lead to the source, which then has both.
 */
import { type Entry, type FileForm, type Form, isEncrypted } from "../source/entry.ts";
import { type Disk, type FileNode, nodeBehind, sameInode, tryFollow } from "../system/disk.ts";
import { absolute, parent, type Path } from "../system/path.ts";
import type { Draft } from "./draft.ts";
import { leadsTo } from "./links.ts";
import { fileMode } from "./modes.ts";
import { isOurs } from "./ours.ts";
import type { Verb } from "./plan.ts";
import type { RecordedEntry } from "./record.ts";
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
    verbs: ({ origin }) => FILE_VERBS[origin],
    identity: ({ made, origin }) => made?.digest ?? origin,
    // A hard link to the source is no copy: an edit would go straight into the repo.
    satisfies: (disk, entry, _, realPath) =>
      hasWantedBytes(disk, entry, realPath) &&
      !sameInode(disk.node(realPath), nodeBehind(disk, entry.source)),
    put(draft, entry, { made }, realPath) {
      const mode = fileMode(draft, entry, draft.node(realPath), draft.context.umask);
      if (made) draft.write(realPath, made.bytes, mode);
      else draft.copy(tryFollow(draft, entry.source)!, realPath, mode);
    },
  },
  unavailable: {
    verbs: () => FILE_VERBS.secret,
    identity: ({ kind }) => kind,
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
  if (draft.node(realPath).kind === "folder") draft.remove(realPath);
  handlerOf(entry.form).put(draft, entry, entry.form, realPath);
  draft.remember(entry.target, recordFor(draft, entry, realPath));
}

/** The record's line for an entry that is in its place. */
export function recordFor(disk: Disk, entry: Entry, realPath: Path): RecordedEntry {
  const { repo, source, form, forced } = entry;
  const node = disk.node(realPath);
  if (node.kind === "link") return { kind: "link", repo, source, to: node.to, forced };
  const file = { repo, source, digest: disk.digest(realPath), forced };
  if (form.kind === "hardlink") return { kind: "hardlink", ...file, inode: (node as FileNode).inode };
  return { kind: "file", ...file, secret: isEncrypted(entry) ? true : undefined };
}

/** Whether two entries for one target ask for the same thing. */
export function sameRequest(a: Entry, b: Entry): boolean {
  const identity = ({ form }: Entry): string => handlerOf(form).identity(form);
  return a.source === b.source && a.notedMode === b.notedMode && a.manifestMode === b.manifestMode &&
    identity(a) === identity(b);
}
