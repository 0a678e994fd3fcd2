/** Taking our settings out of a shared file, for `unlink`, a stale part and `undo`. What others have written stays. */
import { overlap, type PartFormat, type SettingChanges } from "../source/parts/format.ts";
import { loadPartFormat } from "../source/parts/mod.ts";
import { isPrivate } from "../source/permissions.ts";
import { wholeContent } from "../system/bytes.ts";
import { ABSENT, type FileNode, tryFollow } from "../system/disk.ts";
import { Failure } from "../system/errors.ts";
import type { Path } from "../system/path.ts";
import { listed } from "../system/words.ts";
import type { Draft } from "./draft.ts";
import { offLimits } from "./location.ts";
import type { Heading, Put, Shape, Shared, Supply } from "./plan.ts";
import type { RecordedPart } from "./record.ts";
import { bytesAt, digestOfValue, placedValues, SharedFile } from "./shared_file.ts";

function noteEdited(draft: Draft, { name, format }: SharedFile, pointers: readonly string[]): void {
  if (pointers.length === 0) return;
  const what = format.name === "block"
    ? "dotfiler's block"
    : listed(pointers.map((pointer) => pointer.slice(1)));
  draft.notice({ message: `edited since it was set, and so left in ${name}: ${what}` });
}

/** With `mayRemove`, a file that is left with nothing in it goes too. */
function rewrite(
  draft: Draft,
  path: Path,
  file: SharedFile,
  changes: SettingChanges,
  mayRemove: boolean,
  mode = (draft.node(path) as FileNode).mode,
): void {
  const after = file.with(changes);
  const shared = file.changeTo(after);
  if (mayRemove && after.isBlank) draft.put(path, ABSENT, { shared });
  else draft.write(path, after.bytes, mode, shared);
}

/**
 * Returns the path of the file if anything was taken out of it, under `heading`. A file that cannot be parsed is named,
 * and stays in the record for a later try.
 */
export async function removePart(
  draft: Draft,
  recorded: RecordedPart,
  heading: Heading,
): Promise<Path | undefined> {
  const { path: target } = heading;
  const format = await loadPartFormat(recorded.format);
  const path = tryFollow(draft, target);
  const isThere = path !== undefined && draft.node(path).kind === "file" && !offLimits(draft.context, path);
  try {
    const file = new SharedFile(format, target, isThere ? bytesAt(draft, path) : new Uint8Array());
    const present = [...placedValues(recorded)].filter(([pointer]) => file.settings.has(pointer));
    const { ours = [], edited = [] } = Object.groupBy(
      present,
      ([pointer, digest]) => file.digestAt(pointer) === digest ? "ours" : "edited",
    );
    noteEdited(draft, file, edited.map(([pointer]) => pointer));
    draft.act(ours.length > 0 ? heading : { verb: "forget", path: target, quiet: true });
    const removals = new Map(ours.map(([pointer]) => [pointer, undefined]));
    if (removals.size > 0) rewrite(draft, path!, file, removals, recorded.madeFile ?? false);
    draft.remember(target, undefined);
    return removals.size > 0 ? path : undefined;
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    draft.notice({ message: `dotfiler's part stays in ${target}: ${error.message}`, hint: error.hint });
    return undefined;
  }
}

/** The file as a step found it. */
function foundBy({ path }: Put, format: PartFormat, backup: Supply | undefined): SharedFile {
  return new SharedFile(format, path, backup ? wholeContent(backup.content) : new Uint8Array());
}

/** For the step that puts a backup back whole, so that it can be undone in its turn. */
export async function reversedSharing(step: Put, backup: Supply | undefined): Promise<Shared | undefined> {
  const { shared, before } = step;
  if (shared === undefined || shared.format === "once") return shared;
  if (before.kind === "link") return undefined;
  const { settings } = foundBy(step, await loadPartFormat(shared.format), backup);
  const left = Object.keys(shared.left).map((pointer) => [pointer, digestOfValue(settings.get(pointer))]);
  return { format: shared.format, left: Object.fromEntries(left) };
}

/** Values that come back from a private file may be secret, so the file that gets them is made as private. */
export function modeForOldSettings(mode: number, before: Shape): number {
  return before.kind === "file" && isPrivate(before.mode) ? mode & (before.mode | 0o700) : mode;
}

/** The changes that give `file` its `old` values where it is as a step `left` it, and the settings where it is not. */
export function oldSettings(
  file: SharedFile,
  old: SharedFile,
  left: Readonly<Record<string, string | null>>,
): { changes: SettingChanges; edited: string[] } {
  const differing = Object.keys(left).filter((pointer) => file.digestAt(pointer) !== old.digestAt(pointer));
  const isAsLeft = (pointer: string): boolean => file.digestAt(pointer) === left[pointer];
  // An old value would take the place of a whole table, and an old table that of a value.
  const wouldDisplace = (pointer: string): boolean =>
    old.settings.has(pointer) &&
    file.settings.keys().some((other) => overlap(pointer, other) && !isAsLeft(other));
  const { ours = [], edited = [] } = Object.groupBy(
    differing,
    (pointer) => isAsLeft(pointer) && !wouldDisplace(pointer) ? "ours" : "edited",
  );
  return { changes: new Map(ours.map((pointer) => [pointer, old.settings.get(pointer)])), edited };
}

/**
 * Reverses a step at a file that has been written since: each setting that is as the step left it gets its old value
 * back. False if the file cannot be taken apart like that.
 */
export async function reverseSettings(draft: Draft, step: Put, backup: Supply | undefined): Promise<boolean> {
  const { path, before, shared } = step;
  if (shared?.format === "once") return true;
  if (shared === undefined || before.kind === "link" || draft.node(path).kind !== "file") return false;
  const format = await loadPartFormat(shared.format);
  try {
    const [old, file] = [foundBy(step, format, backup), new SharedFile(format, path, bytesAt(draft, path))];
    const { changes, edited } = oldSettings(file, old, shared.left);
    noteEdited(draft, file, edited);
    if (changes.size === 0) return true;
    draft.act({ verb: "restore", path, note: "dotfiler's part of it" });
    const mode = modeForOldSettings((draft.node(path) as FileNode).mode, before);
    rewrite(draft, path, file, changes, before.kind === "absent", mode);
    return true;
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    return false;
  }
}
