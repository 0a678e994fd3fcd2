/** Reading git's index, and editing a copy of it. */
import { unlessMissing } from "../system/errors.ts";
import { child, type Path } from "../system/path.ts";
import type { TreeEntry } from "./entries.ts";
import { gitDirOf } from "./refs.ts";
import { git, type GitFolder, joinZ, LITERAL_PATHS, splitZ, tryGit } from "./run.ts";

/** The marks that tell git not to look at a file. Each is named like its flag of `update-index`. */
export const MARKS = ["skip-worktree", "assume-unchanged"] as const;
export type Mark = typeof MARKS[number];

export interface StagedEntry extends TreeEntry {
  readonly marks: readonly Mark[];
}

/** With more paths than this, listing the whole index is quicker than matching each. */
const MOST_NAMED_PATHS = 100;

function marksOf(tag: string): Mark[] {
  const marks: Mark[] = [];
  if (tag.toUpperCase() === "S") marks.push("skip-worktree");
  if (tag !== tag.toUpperCase()) marks.push("assume-unchanged");
  return marks;
}

/** The entries for these paths, and perhaps for others. With no paths given, all of them. */
export async function readIndex(
  checkout: GitFolder,
  paths?: readonly string[],
): Promise<Map<string, StagedEntry>> {
  if (paths?.length === 0) return new Map();
  const named = paths && paths.length <= MOST_NAMED_PATHS ? paths : [];
  const listing = await git(checkout, ["ls-files", "--stage", "-v", "-z", "--", ...named], {
    env: LITERAL_PATHS,
  });
  return parseIndexListing(listing);
}

/** `listing` is what `git ls-files --stage -v -z` prints. */
export function parseIndexListing(listing: string): Map<string, StagedEntry> {
  const entries = new Map<string, StagedEntry>();
  for (const line of splitZ(listing)) {
    const tab = line.indexOf("\t");
    const [tag, mode, object] = line.slice(0, tab).split(" ");
    entries.set(line.slice(tab + 1), { mode: mode!, object: object!, marks: marksOf(tag!) });
  }
  return entries;
}

/** An entry as a plan's step has it: `MODE OBJECT`, and then its marks. */
export function entryText(entry: TreeEntry | undefined, marks: readonly Mark[] = []): string | null {
  return entry ? [entry.mode, entry.object, ...marks].join(" ") : null;
}

export function parseEntry(text: string): StagedEntry {
  const [mode, object, ...rest] = text.split(" ");
  return { mode: mode!, object: object!, marks: MARKS.filter((mark) => rest.includes(mark)) };
}

export function indexFileOf(checkout: Path): Path {
  return child(gitDirOf(checkout), "index");
}

/** Makes no file if the checkout has no index yet, which git reads as an empty one. */
export function copyIndex(checkout: Path, copy: Path): void {
  const index = indexFileOf(checkout);
  unlessMissing(() => {
    Deno.copyFileSync(index, copy);
    // Git distrusts entries that are as new as the index, and goes by this time.
    const { mtime } = Deno.statSync(index);
    if (mtime) Deno.utimeSync(copy, mtime, mtime);
  });
}

export interface IndexEdit {
  /** Entries to set, or to remove where undefined. */
  readonly entries?: Iterable<readonly [path: string, entry: TreeEntry | StagedEntry | undefined]>;
  /** Paths whose entries follow the files. */
  readonly fromFiles?: readonly string[];
  readonly shielded?: boolean;
  /** Gives the entries their files' times. Without those, they look edited to a quick check. */
  readonly refresh?: boolean;
}

export async function editIndex(checkout: GitFolder, index: Path, edit: IndexEdit): Promise<void> {
  const options = { env: { GIT_INDEX_FILE: index }, shielded: edit.shielded };
  const update = async (items: readonly string[], ...flags: string[]): Promise<void> => {
    if (items.length > 0) {
      await git(checkout, ["update-index", "-z", ...flags], { ...options, input: joinZ(items) });
    }
  };
  const removed: string[] = [];
  const set: [string, TreeEntry][] = [];
  const marked = new Map<Mark, string[]>(MARKS.map((mark) => [mark, []]));
  for (const [path, entry] of edit.entries ?? []) {
    if (entry === undefined) removed.push(path);
    else set.push([path, entry]);
    if (entry && "marks" in entry) { for (const mark of entry.marks) marked.get(mark)!.push(path); }
  }
  await update(removed, "--force-remove", "--stdin");
  const refresh = async (...first: string[]): Promise<boolean> =>
    (await tryGit(checkout, ["update-index", ...first, "-q", "--refresh"], options)).ok;
  // A few entries fit on the command line, where one call can do both. A filter that fails must not stop the first.
  const inline = set.flatMap(([path, { mode, object }]) => ["--cacheinfo", mode, object, path]);
  const isDone = edit.refresh && set.length > 0 && set.length <= MOST_NAMED_PATHS &&
    await refresh("--replace", "--add", ...inline);
  if (!isDone) {
    await update(
      set.map(([path, { mode, object }]) => `${mode} ${object}\t${path}`),
      "--replace",
      "--add",
      "--index-info",
    );
    if (edit.refresh && set.length > 0) await refresh();
  }
  for (const [mark, paths] of marked) await update(paths, `--${mark}`, "--stdin");
  await update(
    edit.fromFiles ?? [],
    "--replace",
    "--add",
    "--remove",
    "--ignore-skip-worktree-entries",
    "--stdin",
  );
}
