/** The question about a path at which the home and the repo differ. */
import { partOf } from "../source/entry.ts";
import { type Content, type Disk, tryFollow } from "../system/disk.ts";
import type { Question } from "./plan.ts";
import { type ManagedEntry, type ManagedPath, obstacleOf, wasChangedInHome } from "./states.ts";
import { whyNotTakeable } from "./takeable.ts";
import { wantedContent } from "./wanted_bytes.ts";

/** The bytes that the home has at the path, if it has a file there. */
export function homeContent(disk: Disk, { realPath, state, entry }: ManagedPath): Content | undefined {
  const file = entry && partOf(entry) ? tryFollow(disk, realPath) : realPath;
  const isFile = file && obstacleOf(state) === undefined && disk.node(file).kind === "file";
  return isFile ? disk.content(file) : undefined;
}

type Wording = Pick<Question, "reason" | "choices" | "hint">;

export function bareConflictAt(
  { state, target, entry }: ManagedPath,
  { reason, choices, hint }: Wording,
): Question {
  const isEdit = wasChangedInHome(state) && (entry === undefined || whyNotTakeable(entry) === undefined);
  return { kind: "conflict", path: obstacleOf(state) ?? target, reason, choices, hint, isEdit };
}

/** The same, with both sides for a diff. */
export function conflictAt(disk: Disk, path: ManagedEntry, wording: Wording): Question {
  return {
    ...bareConflictAt(path, wording),
    mine: homeContent(disk, path),
    theirs: wantedContent(disk, path.entry),
  };
}
