/** How an entry's part stands in the home's file: each of its settings, against what is wanted and what we last set. */
import type { Entry, Part } from "../source/entry.ts";
import { overlap, type Setting, type SettingChanges } from "../source/parts/format.ts";
import { type Disk, follow, locate, tryFollow } from "../system/disk.ts";
import { Failure, unlessFailure } from "../system/errors.ts";
import { isWithin, type Path } from "../system/path.ts";
import { decodeAsSaved } from "../system/text.ts";
import { listed } from "../system/words.ts";
import type { Draft } from "./draft.ts";
import { offLimits } from "./location.ts";
import { isOurs } from "./ours.ts";
import { Overlay } from "./overlay.ts";
import { bytesAt, digestOfValue, placedValues, SharedFile } from "./shared_file.ts";
import type { State } from "./states.ts";

export interface HomeFile {
  /** Where it is written: behind any link of the user's own. */
  readonly path: Path;
  readonly file: SharedFile;
  /** The entry used to own the whole path, so the file there is about to become the app's. */
  readonly wasWhole: boolean;
}

/** A link into the repo gives way to a real file. Its other keys go on as they were before this run. */
export function openHomeFile(
  disk: Disk,
  { repo, target }: Entry,
  { format }: Part,
  realPath: Path,
): HomeFile {
  const path = follow(disk, realPath);
  if (path === realPath || !isWithin(repo, path)) {
    return { path, file: new SharedFile(format, target, bytesAt(disk, path)), wasWhole: false };
  }
  const before = disk instanceof Overlay ? disk.base : disk;
  const old = format.name === "block" ? undefined : tryFollow(before, realPath);
  const bytes = old ? bytesAt(before, old) : new Uint8Array();
  return { path: realPath, file: new SharedFile(format, target, bytes), wasWhole: true };
}

export interface Comparison extends HomeFile {
  /** By pointer, the digest of each value as we last set it. */
  readonly placed: ReadonlyMap<string, string>;
  /** What needs no question: settings that are as we left them or were never ours, and are now wanted otherwise. */
  readonly behind: SettingChanges;
  /** Changed in the home alone. */
  readonly edited: readonly string[];
  /** Changed in the home and in the repo, each in its own way. */
  readonly clashing: readonly string[];
}

/** Stands for the digest of a value that is not known. It equals none, so any difference is a clash. */
const UNKNOWN = "unknown";

/** Whether the real file there is from when the entry owned all of it, and if so whether it has been edited. */
function oldWholeFile(draft: Draft, { target }: Entry, realPath: Path): "as placed" | "edited" | undefined {
  const recorded = draft.record.get(target);
  if (recorded === undefined || recorded.kind === "part" || recorded.kind === "folder") return undefined;
  if (draft.node(realPath).kind !== "file" || ("once" in recorded && recorded.once)) return undefined;
  return isOurs(draft, recorded, realPath) ? "as placed" : "edited";
}

/** Our old copy has the block's lines, with no markers around them. It is read as if it had those. */
function asOneBlock({ path, file }: HomeFile): HomeFile {
  const { format, name, bytes } = file;
  const lines = format.source.read(decodeAsSaved(bytes, name).text, name);
  return { path, file: new SharedFile(format, name, new Uint8Array()).with(lines), wasWhole: true };
}

function lastPlaced(
  draft: Draft,
  { target }: Entry,
  { format }: Part,
  file: SharedFile,
): Map<string, string> {
  const recorded = draft.record.get(target);
  if (recorded?.kind !== "part" || recorded.format !== format.name) return new Map();
  const placed = placedValues(recorded);
  // An app that has reset its file must not take all of our settings out of the repo.
  const wasReset = !placed.keys().some((ours) =>
    file.settings.keys().some((pointer) => overlap(ours, pointer))
  );
  return wasReset ? new Map() : placed;
}

/** Throws if the home's file cannot be parsed. */
export function comparePart(draft: Draft, entry: Entry, part: Part, realPath: Path): Comparison {
  const { format, settings: wanted } = part;
  const old = oldWholeFile(draft, entry, realPath);
  const opened = openHomeFile(draft, entry, part, realPath);
  const home = old && format.name === "block" && opened.file.settings.size === 0
    ? asOneBlock(opened)
    : opened;
  const { file } = home;
  // Unlike an app's value for a key, lines between our markers that we have no record of are somebody's work.
  const hasUnknownBlock = format.name === "block" && !home.wasWhole &&
    draft.record.get(entry.target)?.kind !== "part";
  const placed = old === "edited" || hasUnknownBlock
    ? new Map(
      wanted.keys().filter((pointer) => file.settings.has(pointer)).map((pointer) => [pointer, UNKNOWN]),
    )
    : lastPlaced(draft, entry, part, file);

  const behind = new Map<string, Setting | undefined>();
  const edited: string[] = [];
  const clashing: string[] = [];
  for (const pointer of new Set([...wanted.keys(), ...placed.keys()])) {
    const [here, inRepo, before] = [
      file.digestAt(pointer),
      digestOfValue(wanted.get(pointer)),
      placed.get(pointer),
    ];
    if (here === inRepo) continue;
    if (before === undefined || here === before) behind.set(pointer, wanted.get(pointer));
    else if (inRepo === before) edited.push(pointer);
    // One that was edited and has left the repo is the user's from now on.
    else if (inRepo !== null) clashing.push(pointer);
  }
  return { ...home, placed, behind, edited, clashing };
}

/** For a message. */
export function nameSettings({ format }: Part, pointers: readonly string[]): string {
  return format.name === "block" ? "its block" : listed(pointers.map((pointer) => pointer.slice(1)), 3);
}

/** Undefined if our part is in its place. */
export function classifyPart(draft: Draft, entry: Entry, part: Part, realPath: Path): State | undefined {
  try {
    const { path, file, wasWhole, placed, behind, edited, clashing } = comparePart(
      draft,
      entry,
      part,
      realPath,
    );
    const forbidden = offLimits(draft.context, path);
    if (forbidden !== undefined) return { kind: "blocked", reason: forbidden };
    // A change that cannot be made is better known now.
    file.with(behind);
    if (clashing.length > 0 && !draft.record.has(entry.target)) {
      return { kind: "both changed", reason: "it has a block with other lines than the repo's" };
    }
    if (clashing.length > 0) {
      return {
        kind: "both changed",
        reason: `edited here, and in the repo too: ${nameSettings(part, clashing)}`,
      };
    }
    if (wasWhole) return { kind: "outdated", reason: "only a part of it is the repo's now" };
    if (edited.length > 0) {
      return { kind: "copy edited", reason: `edited here: ${nameSettings(part, edited)}` };
    }
    if (draft.node(path).kind === "absent") return { kind: "missing" };
    if (behind.size === 0) return undefined;
    const names = nameSettings(part, [...behind.keys()]);
    return placed.size === 0
      ? { kind: "missing", reason: `not set: ${names}` }
      : { kind: "outdated", reason: `changed in the repo: ${names}` };
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    return { kind: "blocked", reason: error.message, hint: error.hint };
  }
}

function notAsWanted(file: SharedFile, { settings }: Part): SettingChanges {
  return new Map(
    [...settings].filter(([pointer, { meaning }]) => file.settings.get(pointer)?.meaning !== meaning),
  );
}

/** The home's file with all of the part in it. Undefined if it cannot be parsed. */
export function wholeWithPart(disk: Disk, entry: Entry, part: Part): Uint8Array | undefined {
  return unlessFailure(() => {
    const { file } = openHomeFile(disk, entry, part, locate(disk, entry.target));
    return file.with(notAsWanted(file, part)).bytes;
  });
}

export function hasPart(disk: Disk, entry: Entry, part: Part, realPath: Path): boolean {
  const home = unlessFailure(() => openHomeFile(disk, entry, part, realPath));
  return home !== undefined && !home.wasWhole && disk.node(home.path).kind === "file" &&
    notAsWanted(home.file, part).size === 0;
}
