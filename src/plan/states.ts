/** The state of a path, from what is wanted, what is on disk and what the record says. `classify.ts` works it out. */
import type { Entry } from "../source/entry.ts";
import type { Path } from "../system/path.ts";

/** A planner matches on `kind`. `reason` says the same to the user, with the details. */
export type State =
  // The home holds nothing of its own there, so no question is needed.
  | { readonly kind: "in place"; readonly reason?: string }
  | { readonly kind: "wrong mode"; readonly reason: string }
  | { readonly kind: "missing"; readonly reason?: string }
  /** It is as we left it, or has no edit, and the repo has moved on. */
  | { readonly kind: "outdated"; readonly reason: string }
  /** It is as we left it, and no repo wants it any more. */
  | { readonly kind: "stale"; readonly reason: string }
  // It is not ours, but has the wanted bytes, so replacing it loses nothing.
  | { readonly kind: "link replaced, same bytes"; readonly reason: string }
  | { readonly kind: "foreign, same bytes"; readonly reason: string }
  // It was ours, and now holds an edit that the repo lacks.
  /** An app has put an edited file where our link was. */
  | { readonly kind: "link replaced"; readonly reason: string }
  | { readonly kind: "copy edited"; readonly reason: string }
  /** Either of those two, and the source has changed as well: taking one side loses the other's edit. */
  | { readonly kind: "both changed"; readonly reason: string }
  // Something that we did not place is in the way.
  | { readonly kind: "foreign"; readonly reason: string }
  /** A file or a dead link stands where one of its folders should be. */
  | { readonly kind: "obstacle"; readonly reason: string; readonly obstacle: Path }
  /** No answer would let us write there. */
  | { readonly kind: "blocked"; readonly reason: string; readonly obstacle?: Path; readonly hint?: string }
  // Its bytes cannot be had on this machine, so whatever is there stays.
  | { readonly kind: "unavailable, present"; readonly reason: string }
  | { readonly kind: "unavailable, missing"; readonly reason: string };

/** A path that a repo wants or the record has. */
export interface ManagedPath {
  readonly target: Path;
  readonly realPath: Path;
  readonly state: State;
  /** None for a stale path or a folder. */
  readonly entry?: Entry;
  /** We placed a secret there, whatever is wanted now. */
  readonly heldSecret?: boolean;
}

export interface ManagedEntry extends ManagedPath {
  readonly entry: Entry;
}

/** The states as `status` and the manual name them. */
export const STATE_NAMES = [
  "ok",
  "missing",
  "outdated",
  "modified",
  "replaced",
  "conflict",
  "stale",
  "permissions",
] as const;
export type StateName = typeof STATE_NAMES[number];

const NAMES: Readonly<Record<State["kind"], StateName>> = {
  "in place": "ok",
  "wrong mode": "permissions",
  "missing": "missing",
  "outdated": "outdated",
  "stale": "stale",
  "link replaced, same bytes": "replaced",
  "foreign, same bytes": "conflict",
  "link replaced": "replaced",
  "copy edited": "modified",
  "both changed": "conflict",
  "foreign": "conflict",
  "obstacle": "conflict",
  "blocked": "conflict",
  "unavailable, present": "ok",
  "unavailable, missing": "missing",
};

export function stateName({ kind }: State): StateName {
  return NAMES[kind];
}

export function isOk({ state }: ManagedPath): boolean {
  return stateName(state) === "ok";
}

/** Whether we placed it, and the user or an app has since written to it: what `ingest --changed` takes. */
export function wasChangedInHome({ kind }: State): boolean {
  return kind === "link replaced" || kind === "link replaced, same bytes" || kind === "copy edited" ||
    kind === "both changed";
}

/** Whether it differs from the repo only by what the repo has changed, or by not having been placed. */
export function isBehindRepo({ kind }: State): boolean {
  return kind === "missing" || kind === "outdated" || kind === "stale" || kind === "wrong mode";
}

export function obstacleOf(state: State): Path | undefined {
  return state.kind === "obstacle" || state.kind === "blocked" ? state.obstacle : undefined;
}
