/** The folders that were ingested whole, in which a new file is worth a word. The repo holds nothing about them. */
import { addNotes, readNotes, removeNotes } from "../apply/notes.ts";
import type { Draft } from "../plan/draft.ts";
import type { HomeRecord } from "../plan/record.ts";
import { isSharedFolder } from "../source/shared_folders.ts";
import { abbreviate, ancestors, below, child, expand, isWithin, parent, type Path } from "../system/path.ts";
import type { Context } from "./context.ts";
import type { Planner, RunDetails } from "./planner.ts";

export interface WholeFolder {
  readonly path: Path;
  /** It was not ingested on this machine. */
  readonly isGuess: boolean;
}

/** A folder that was not ingested here is looked into only while all such folders hold no more files of ours than this. */
const MOST_GUESSED_FILES = 5000;

/** Where programs are set up, as opposed to where they keep data: `.vim`, `.config/nvim` or `bin`. */
const SETTINGS_FOLDER = /^(\.config\/[^/]+|\.[^/]+|bin)$/;

/**
 * A note has a folder, and then those of its files that were tracked before. It holds while any other file there is
 * tracked, so an undo or an untrack ends it, and neither needs to know of it.
 */
function parseNote(home: Path, note: string): Path[] {
  return note.split("\0").map((path) => expand(home, home, path));
}

function trackedIn(record: HomeRecord, folder: Path): Path[] {
  const found: Path[] = [];
  for (const [path, { kind }] of record) if (kind !== "folder" && isWithin(folder, path)) found.push(path);
  return found;
}

function holds(home: Path, record: HomeRecord, note: string): boolean {
  const [folder, ...earlier] = parseNote(home, note);
  const known = new Set(earlier);
  return trackedIn(record, folder!).some((path) => !known.has(path));
}

/** For a plan that has taken in `folders`. `before` is the record that it started from. */
export function noteWholeFolders(
  { home, store }: Context,
  draft: Draft,
  before: HomeRecord,
  folders: readonly Path[],
): RunDetails {
  return {
    prepare() {
      // Or one file that is ingested now would bring an ended note back.
      removeNotes(store, "whole folder", (note) => !holds(home, before, note));
      const noted = new Set([...readNotes(store, "whole folder")].map((note) => parseNote(home, note)[0]));
      const notes = folders.filter((folder) => !noted.has(folder)).flatMap((folder) => {
        const [earlier, now] = [trackedIn(before, folder), trackedIn(draft.record, folder)];
        const paths = now.length > earlier.length ? [folder, ...earlier] : [folder];
        return now.length === 0 ? [] : [paths.map((path) => abbreviate(home, path)).join("\0")];
      });
      addNotes(store, "whole folder", notes);
      return Promise.resolve();
    },
  };
}

/** The folder of one program's settings that `path` lies in, if there is one. */
function settingsFolderOf(home: Path, path: Path): Path | undefined {
  if (!isWithin(home, path)) return undefined;
  return ancestors(path, home).find((folder) =>
    SETTINGS_FOLDER.test(below(home, folder)) && !isSharedFolder(home, folder)
  );
}

/** `setup -s` offers whole folders, and then ingests their files one by one. */
export function notingOfferedFolders(context: Context, offer: Planner): Planner {
  return async (draft) => {
    const before = new Map(draft.record);
    await offer(draft);
    const taken = [...draft.record.keys()].filter((path) => !before.has(path));
    const folders = new Set(taken.flatMap((path) => settingsFolderOf(context.home, path) ?? []));
    return noteWholeFolders(context, draft, before, [...folders]);
  };
}

/** On another machine, the sign of a whole folder is that it did not exist until dotfiler made it for its files. */
function foldersWeMade(home: Path, record: HomeRecord): Path[] {
  const byParent = new Map<Path, number>();
  for (const [path, { kind }] of record) {
    if (kind === "folder") continue;
    const folder = parent(path);
    byParent.set(folder, (byParent.get(folder) ?? 0) + 1);
  }
  const sizes = new Map<Path, number>();
  for (const [inner, count] of byParent) {
    const folder = settingsFolderOf(home, child(inner, "any"));
    if (folder && record.get(folder)?.kind === "folder") sizes.set(folder, (sizes.get(folder) ?? 0) + count);
  }
  let total = 0;
  return [...sizes].sort(([, a], [, b]) => a - b).filter(([, size]) => {
    total += size;
    return total <= MOST_GUESSED_FILES;
  }).map(([folder]) => folder);
}

export function wholeFolders({ home, store }: Context, { record }: Draft): WholeFolder[] {
  const notes = [...readNotes(store, "whole folder")].filter((note) => holds(home, record, note));
  const noted = notes.map((note) => parseNote(home, note)[0]!);
  return [...new Set([...noted, ...foldersWeMade(home, record)])].map((path) => ({
    path,
    isGuess: !noted.includes(path),
  }));
}
