/**
 * Merging two trees as git objects, with no work tree. Git finds the differences and the renames, and merges the
 * lines. Its own tree merge cannot serve: before 2.38 it needs a checkout, and it merges ciphertext.
 */
import { attributesIn, exportBytes, importFile, isAttributesFile } from "../git/attributes.ts";
import { isRegularFile, sameEntry, type TreeEntry } from "../git/entries.ts";
import { editTree, treeDiff } from "../git/trees.ts";
import { OTHER, SIDES } from "./clash.ts";
import { type MergeContext, mergeFile } from "./merge_file.ts";
import { decideOutcomes, type PathOutcome, type Sides } from "./merge_paths.ts";
import type { SideChanges } from "./renames.ts";
import { conversionOf } from "./stored_files.ts";

/**
 * A file that one side wrote, to which the other side has meanwhile given a filter or other line ends, is stored
 * again under the merged rules. It would otherwise be plain text under a rule that says encrypted.
 */
async function storedAgain(
  { checkout }: MergeContext,
  merged: string,
  sides: Sides,
  outcomes: ReadonlyMap<string, PathOutcome>,
): Promise<Map<string, TreeEntry>> {
  const entries = new Map<string, TreeEntry>();
  for (const side of SIDES.filter((side) => sides[OTHER[side]].changes.keys().some(isAttributesFile))) {
    const files = new Map<string, TreeEntry>();
    for (const [path, outcome] of outcomes) {
      if (outcome.side === side && "entry" in outcome && isRegularFile(outcome.entry)) {
        files.set(path, outcome.entry);
      }
    }
    const { tree } = sides[side];
    const [before, after] = await Promise.all(
      [tree, merged].map((at) => attributesIn(checkout, at, [...files.keys()])),
    );
    for (const [path, entry] of files) {
      if (conversionOf(before!.get(path)) === conversionOf(after!.get(path))) continue;
      const bytes = await exportBytes(checkout, tree, path, entry);
      entries.set(path, { mode: entry.mode, object: await importFile(checkout, merged, path, bytes) });
    }
  }
  return entries;
}

/** For the files that one side has deleted, and the other's edit or rename has kept. */
async function withRulesOfKeptFiles(
  { checkout }: MergeContext,
  merged: string,
  sides: Sides,
  outcomes: ReadonlyMap<string, PathOutcome>,
): Promise<string> {
  for (const side of SIDES) {
    const kept = new Map<string, string>();
    for (const [path, outcome] of outcomes) {
      if (outcome.side === side && "entry" in outcome && outcome.keptFrom) kept.set(path, outcome.keptFrom);
    }
    if (kept.size === 0) continue;
    const { rulesOfKeptFiles } = await import("./merge_kept_files.ts");
    const rules = await rulesOfKeptFiles(checkout, { merged, keeper: sides[side].tree }, kept);
    merged = await editTree(checkout, merged, rules);
  }
  return merged;
}

function addsToFolder({ changes }: SideChanges): boolean {
  return changes.values().some(({ relative, before }) => before === undefined && relative.includes("/"));
}

/** The merged tree. With no `base`, the two sides share no history. */
export async function mergeTrees(
  context: MergeContext,
  trees: { readonly base?: string; readonly mine: string; readonly theirs: string },
): Promise<string> {
  const { checkout } = context;
  const changesOn = async (tree: string): Promise<SideChanges> => {
    const changes = await treeDiff(checkout, trees.base, tree);
    return { tree, changes: new Map(changes.map((change) => [change.relative, change])) };
  };
  const [mine, theirs] = await Promise.all([changesOn(trees.mine), changesOn(trees.theirs)]);
  const outcomes = await decideOutcomes(context, trees.base, { mine, theirs });

  // The result starts as my tree. A file that is still to be merged has its named side's version for now.
  const edits = new Map<string, TreeEntry | undefined>();
  for (const path of new Set([...mine.changes.keys(), ...theirs.changes.keys()])) {
    const outcome = outcomes.get(path);
    const entry = outcome && ("entry" in outcome ? outcome.entry : outcome.toMerge[outcome.side].entry);
    if (!mine.changes.has(path) || !sameEntry(entry, mine.changes.get(path)!.after)) edits.set(path, entry);
  }
  let tree = await editTree(checkout, trees.mine, edits);

  // The attributes and the manifest go first, since they say how the other files are stored.
  const saysHowToStore = (path: string): boolean => isAttributesFile(path) || path === "dotfiler.toml";
  for (const first of [true, false]) {
    const entries = first
      ? new Map<string, TreeEntry>()
      : await storedAgain(context, tree, { mine, theirs }, outcomes);
    for (const [relative, outcome] of outcomes) {
      if (!("toMerge" in outcome) || saysHowToStore(relative) !== first) continue;
      entries.set(relative, await mergeFile(context, { tree, relative }, outcome.toMerge));
    }
    tree = await editTree(checkout, tree, entries);
  }
  tree = await withRulesOfKeptFiles(context, tree, { mine, theirs }, outcomes);
  if ([mine, theirs].every(addsToFolder)) {
    const { joinedFolders } = await import("./merge_folders.ts");
    tree = await editTree(checkout, tree, await joinedFolders(context, tree, trees.base, { mine, theirs }));
  }
  const changed = [...mine.changes.keys(), ...theirs.changes.keys()];
  if (!changed.includes("dotfiler.toml") || !changed.some((path) => path.endsWith(".age"))) return tree;
  const { encryptedToMergedRecipients } = await import("./merge_recipients.ts");
  return await editTree(checkout, tree, await encryptedToMergedRecipients(context, tree, { mine, theirs }));
}
