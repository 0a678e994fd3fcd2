/** What an unpack must still do about a path whose entry it does not place. */
import { type Entry, partOf } from "../source/entry.ts";
import { withExecutableBit } from "../source/permissions.ts";
import { nodeBehind, tryFollow } from "../system/disk.ts";
import type { Draft } from "./draft.ts";
import { digestWhenReplaced, linesStartedFrom } from "./ours.ts";
import { realPathIfOurs } from "./ownership.ts";
import { placeAroundEdits } from "./place_part.ts";
import { type ManagedEntry, wasChangedInHome } from "./states.ts";

/** Notes what an edit that stays has started from, so that a later change to the source shows, and can be merged. */
function noteStartOfEdit(draft: Draft, { target, realPath }: ManagedEntry): void {
  const recorded = draft.record.get(target);
  if (recorded === undefined || recorded.kind === "folder" || draft.node(realPath).kind !== "file") return;
  const noted = { ...recorded, lines: linesStartedFrom(draft, recorded, realPath) };
  draft.act({ verb: "adopt", path: target, quiet: true });
  if (noted.kind !== "link") return draft.remember(target, noted);
  draft.remember(target, { ...noted, replacedAt: digestWhenReplaced(draft, noted, realPath) });
}

export function leaveInPlace(draft: Draft, path: ManagedEntry): void {
  const { entry, realPath, state } = path;
  const part = partOf(entry);
  if (!part) noteStartOfEdit(draft, path);
  else if (wasChangedInHome(state)) placeAroundEdits(draft, entry, part, realPath);
}

/**
 * A linked file has become a secret that this machine cannot open. The link must go: whatever an app wrote
 * through it would land in the repo in plain text. Where the old text is still at hand, the home keeps that.
 */
export function detachFromOldSource(draft: Draft, { target, repo, source }: Entry): void {
  const recorded = draft.record.get(target);
  if (recorded?.kind !== "link" || nodeBehind(draft, recorded.source).kind !== "absent") return;
  const realPath = realPathIfOurs(draft, target, recorded);
  if (realPath === undefined) return;

  const oldSource = tryFollow(draft.base, recorded.source);
  const old = oldSource && draft.base.node(oldSource);
  if (!oldSource || old?.kind !== "file") {
    draft.act({ verb: "remove", path: target, note: "its source is encrypted now" });
    draft.remove(realPath, { ours: true });
    return draft.remember(target, undefined);
  }
  draft.act({ verb: "copy", path: target, note: "as it was before it was encrypted" });
  draft.write(realPath, draft.base.read(oldSource, old.size), withExecutableBit(0o600, old.mode));
  draft.remember(target, { kind: "file", repo, source, digest: draft.digest(realPath), secret: true });
}
