/** Each path has one state, from what is wanted, what is on disk and what the record says. */
import type { Entry } from "../source/entry.ts";
import { walk } from "../source/walk.ts";
import { type Node, nodeBehind, tryFollow } from "../system/disk.ts";
import { child, type Path } from "../system/path.ts";
import { octal } from "../system/words.ts";
import type { Draft } from "./draft.ts";
import {
  digestWhenReplaced,
  hasWantedBytes,
  isOurs,
  leadsBack,
  leadsTo,
  satisfies,
  wantedDigest,
} from "./forms.ts";
import { wrongMode } from "./modes.ts";
import type { Placed } from "./record.ts";
import { offLimits, type Site } from "./site.ts";

export const STATES = [
  "ok",
  "missing",
  "outdated",
  "modified",
  "replaced",
  "conflict",
  "stale",
  "permissions",
] as const;
export type State = typeof STATES[number];

export interface Finding extends Site {
  readonly target: Path;
  readonly state: State;
  /** None for a stale path or a folder. */
  readonly entry?: Entry;
  readonly reason?: string;
  /** The home's file has the wanted bytes, so replacing it needs no question. */
  readonly identical?: boolean;
  /** It is a copy of ours that was edited here, or a link that was replaced before its source changed. */
  readonly edited?: boolean;
  /** No answer would let us write there. */
  readonly blocked?: boolean;
}

type Judgement = Pick<Finding, "state" | "reason" | "identical" | "edited" | "blocked">;

/** Whether the home has something of its own there, which only an answer lets us replace. */
export function isContested({ state }: Pick<Finding, "state">): boolean {
  return state === "conflict" || state === "replaced" || state === "modified";
}

export function describeNode(node: Node): string {
  if (node.kind === "link") return `a link to ${node.to}`;
  return node.kind === "special" ? "a socket, a FIFO or a device" : `a ${node.kind}`;
}

/** Why what is at `path` could not be moved to a backup and brought back. */
function immovable(draft: Draft, path: Path): string | undefined {
  const node = draft.node(path);
  let reason = node.kind === "special" ? `${path} is ${describeNode(node)}` : offLimits(draft.ground, path);
  if (reason !== undefined || node.kind !== "folder") return reason;
  walk(draft, path, (inner, kind) => {
    if (kind === "special" || kind === "unnamable") reason ??= `it holds ${inner}, which cannot be backed up`;
    return reason === undefined;
  });
  return reason;
}

function conflict(reason: string, blockedBy: string | undefined): Judgement {
  return { state: "conflict", reason: blockedBy ?? reason, blocked: blockedBy !== undefined };
}

function settled(draft: Draft, entry: Entry, place: Path, reason?: string): Judgement {
  const wrong = wrongMode(draft, entry, place);
  if (!wrong) return { state: "ok", reason };
  const by = entry.perm !== undefined
    ? ", says the manifest"
    : entry.mode !== undefined
    ? ", says permissions.toml"
    : "";
  return { state: "permissions", reason: `its mode should be ${octal(wrong.mode)}${by}` };
}

/** A folder that holds only folders: what is left where a folder's files were linked one by one. */
function isHollow(draft: Draft, place: Path): boolean {
  return draft.node(place).kind === "folder" &&
    draft.list(place).every(({ name }) => isHollow(draft, child(place, name)));
}

function judgeFile(draft: Draft, entry: Entry, place: Path, placed: Placed | undefined): Judgement {
  const identical = hasWantedBytes(draft, entry, place);
  const file = identical ? "a file with the same bytes" : "a different file";
  if (placed?.kind === "link") {
    const reason = `${file} took the place of the link`;
    const wanted = wantedDigest(draft, entry);
    const startedFrom = digestWhenReplaced(draft, placed, place);
    if (identical || wanted === undefined || startedFrom === wanted) {
      return { state: "replaced", reason, identical };
    }
    if (startedFrom === draft.digest(place)) {
      return {
        state: "outdated",
        reason: "a file with no edit took the place of the link, and its source has changed",
      };
    }
    return { state: "conflict", reason: `${reason}, and its source has changed too`, edited: true };
  }
  if (placed === undefined || placed.kind === "folder" || identical) {
    return { state: "conflict", reason: `${file} is there`, identical };
  }
  if (placed.digest === wantedDigest(draft, entry)) {
    return { state: "modified", reason: "it was edited here", edited: true };
  }
  return { state: "conflict", reason: "it was edited here, and its source has changed too", edited: true };
}

function judge(draft: Draft, entry: Entry, { place, obstacle }: Site): Judgement {
  const { form, source } = entry;
  if (form.kind === "unavailable") {
    return { state: nodeBehind(draft, place).kind === "absent" ? "missing" : "ok", reason: form.message };
  }
  if (obstacle !== undefined) {
    const reason = `${obstacle} is ${describeNode(draft.node(obstacle))}, where a folder is needed`;
    return conflict(reason, immovable(draft, obstacle));
  }
  if (place === source && form.kind !== "file") {
    return settled(draft, entry, place, "through a linked folder");
  }
  const forbidden = offLimits(draft.ground, place);
  if (forbidden !== undefined) return conflict(forbidden, forbidden);
  if (satisfies(draft, entry, place)) return settled(draft, entry, place);

  const node = draft.node(place);
  if (node.kind === "absent") return { state: "missing" };
  const placed = draft.record.get(entry.target);
  // A link to the source holds nothing of its own, whoever made it.
  if (isOurs(draft, placed, place) || (node.kind === "link" && leadsTo(draft, place, source))) {
    return {
      state: "outdated",
      reason: node.kind === "link" ? `it is ${describeNode(node)}` : "its source has changed",
    };
  }
  const loop = leadsBack(draft, source, place) ? `${source} is a link back to it` : undefined;
  if (node.kind === "file" && !loop) return judgeFile(draft, entry, place, placed);
  const verdict = conflict(`${describeNode(node)} is there`, loop ?? immovable(draft, place));
  // Other tools link a rendered file from a folder of their own.
  const behind = node.kind === "link" && form.kind === "file" && tryFollow(draft, place);
  const identical = behind
    ? hasWantedBytes(draft, entry, behind)
    : draft.node(source).kind === "folder" && isHollow(draft, place);
  return { ...verdict, identical };
}

export function examine(draft: Draft, entry: Entry, site: Site): Finding {
  const { state, reason, identical, edited, blocked } = judge(draft, entry, site);
  return {
    target: entry.target,
    place: site.place,
    obstacle: site.obstacle,
    entry,
    state,
    reason,
    identical,
    edited,
    blocked,
  };
}
