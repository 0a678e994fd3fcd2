/** Comparing, listing and making git's trees. Wherever a tree is asked for, a commit will do; undefined is empty. */
import type { Path } from "../system/path.ts";
import type { TreeChange, TreeEntry } from "./entries.ts";
import { editIndex } from "./index.ts";
import { git, type GitFolder, splitZ } from "./run.ts";
import { newPathIn, type ScratchCheckout } from "./scratch.ts";

function entryOf(mode: string, object: string): TreeEntry | undefined {
  return mode === "000000" ? undefined : { mode, object };
}

/** One change in git's raw form. A merge's has a mode and an object for each parent; `before` is the first one's. */
function parseChange(fields: string, relative: string): TreeChange {
  const parents = /^:+/.exec(fields)![0].length;
  const words = fields.slice(parents).split(" ");
  const [modes, objects] = [words.slice(0, parents + 1), words.slice(parents + 1, -1)];
  return {
    relative,
    before: entryOf(modes[0]!, objects[0]!),
    after: entryOf(modes.at(-1)!, objects.at(-1)!),
  };
}

function parseChanges(output: string): TreeChange[] {
  const fields = splitZ(output);
  const changes: TreeChange[] = [];
  for (let i = 0; i < fields.length; i += 2) changes.push(parseChange(fields[i]!, fields[i + 1]!));
  return changes;
}

const RAW = ["-r", "-z", "--raw", "--no-abbrev", "--ignore-submodules=none"];

async function emptyTree(folder: GitFolder): Promise<string> {
  return (await git(folder, ["hash-object", "-t", "tree", "--stdin"], { input: "" })).trim();
}

export function treeDiff(
  folder: GitFolder | ScratchCheckout,
  from: string | undefined,
  to: string | undefined,
): Promise<TreeChange[]> {
  const ask = async (): Promise<TreeChange[]> => {
    if (from === to) return [];
    const sides = [from ?? await emptyTree(folder), to ?? await emptyTree(folder)];
    return parseChanges(await git(folder, ["diff-tree", ...RAW, "--no-renames", ...sides, "--"]));
  };
  return typeof folder === "object" && "diffs" in folder
    ? folder.diffs.getOrInsertComputed(`${from} ${to}`, ask)
    : ask();
}

/** What must change in the index for it to hold `tree`. */
export async function indexDiff(checkout: GitFolder, tree: string): Promise<TreeChange[]> {
  return parseChanges(
    await git(checkout, ["diff-index", "--cached", "-R", ...RAW, "--no-renames", tree, "--"]),
  );
}

/** What each commit changes. For a merge, that is what differs from all of its parents. */
export async function changesByCommit(
  folder: GitFolder,
  commits: readonly string[],
): Promise<Map<string, TreeChange[]>> {
  const changes = new Map(commits.map((commit): [string, TreeChange[]] => [commit, []]));
  if (commits.length === 0) return changes;
  const args = ["diff-tree", "--stdin", "--root", "-c", ...RAW, "--no-renames"];
  const fields = splitZ(await git(folder, args, { input: `${commits.join("\n")}\n` }));
  let commit = "";
  for (let i = 0; i < fields.length; i++) {
    if (fields[i]!.startsWith(":")) changes.get(commit)!.push(parseChange(fields[i]!, fields[++i]!));
    else commit = fields[i]!;
  }
  return changes;
}

/** The new path of each file that git finds to be renamed, by its old one. */
export async function findRenames(folder: GitFolder, from: string, to: string): Promise<Map<string, string>> {
  const args = [
    "diff-tree",
    "-r",
    "-z",
    "--name-status",
    "--find-renames",
    "--diff-filter=R",
    from,
    to,
    "--",
  ];
  const fields = splitZ(await git(folder, args));
  const renames = new Map<string, string>();
  for (let i = 0; i < fields.length; i += 3) renames.set(fields[i + 1]!, fields[i + 2]!);
  return renames;
}

export async function listTree(folder: GitFolder, tree: string): Promise<Map<string, TreeEntry>> {
  const entries = new Map<string, TreeEntry>();
  for (const line of splitZ(await git(folder, ["ls-tree", "-r", "-z", tree]))) {
    const tab = line.indexOf("\t");
    const [mode, , object] = line.slice(0, tab).split(" ");
    entries.set(line.slice(tab + 1), { mode: mode!, object: object! });
  }
  return entries;
}

/** The tree that a scratch index holds. */
export async function writeTree(checkout: ScratchCheckout, index: Path): Promise<string> {
  const tree = (await git(checkout, ["write-tree"], { env: { GIT_INDEX_FILE: index } })).trim();
  checkout.indexes.set(tree, index);
  return tree;
}

/** `tree` with these entries set, or removed where undefined. */
export async function editTree(
  checkout: ScratchCheckout,
  tree: string | undefined,
  entries: ReadonlyMap<string, TreeEntry | undefined>,
): Promise<string> {
  if (tree !== undefined && entries.size === 0) return tree;
  const known = tree === undefined ? undefined : checkout.indexes.get(tree);
  const index = known ?? newPathIn(checkout.scratch);
  if (known) checkout.indexes.delete(tree!);
  else if (tree !== undefined) await git(checkout, ["read-tree", tree], { env: { GIT_INDEX_FILE: index } });
  await editIndex(checkout, index, { entries });
  return await writeTree(checkout, index);
}
