/** Each path has one state, from what is wanted, what is on disk and what the record says. */
import type { Entry } from "../source/entry.ts";
import { walk } from "../source/walk.ts";
import type { Node } from "../system/disk.ts";
import type { Path } from "../system/path.ts";
import { octal } from "../system/words.ts";
import type { Draft } from "./draft.ts";
import { hasWantedBytes, isOurs, leadsBack, satisfies, wrongMode } from "./forms.ts";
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
  /** No answer would let us write there. */
  readonly blocked?: boolean;
}

type Verdict = Pick<Finding, "state" | "reason" | "identical" | "blocked">;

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

function conflict(reason: string, blockedBy: string | undefined): Verdict {
  return { state: "conflict", reason: blockedBy ?? reason, blocked: blockedBy !== undefined };
}

function settled(draft: Draft, entry: Entry, reason?: string): Verdict {
  const wrong = wrongMode(draft, entry);
  return wrong
    ? { state: "permissions", reason: `permissions.toml gives it mode ${octal(wrong.mode)}` }
    : { state: "ok", reason };
}

function judge(draft: Draft, entry: Entry, { place, obstacle }: Site): Verdict {
  if (obstacle !== undefined) {
    const reason = `${obstacle} is ${describeNode(draft.node(obstacle))}, where a folder is needed`;
    return conflict(reason, immovable(draft, obstacle));
  }
  if (place === entry.source) return settled(draft, entry, "through a linked folder");
  const forbidden = offLimits(draft.ground, place);
  if (forbidden !== undefined) return conflict(forbidden, forbidden);
  if (satisfies(draft, entry, place)) return settled(draft, entry);

  const node = draft.node(place);
  if (node.kind === "absent") return { state: "missing" };
  const placed = draft.record.get(entry.target);
  if (isOurs(draft, placed, place)) return { state: "outdated", reason: `it is ${describeNode(node)}` };
  const loop = leadsBack(draft, entry.source, place) ? `${entry.source} is a link back to it` : undefined;
  if (node.kind !== "file" || loop) {
    return conflict(`${describeNode(node)} is there`, loop ?? immovable(draft, place));
  }

  const identical = hasWantedBytes(draft, entry, place);
  const file = identical ? "a file with the same bytes" : "a different file";
  if (placed?.kind === "link") {
    return { state: "replaced", reason: `${file} took the place of the link`, identical };
  }
  return { state: "conflict", reason: `${file} is there`, identical };
}

export function examine(draft: Draft, entry: Entry, site: Site): Finding {
  const { state, reason, identical, blocked } = judge(draft, entry, site);
  return {
    target: entry.target,
    place: site.place,
    obstacle: site.obstacle,
    entry,
    state,
    reason,
    identical,
    blocked,
  };
}
