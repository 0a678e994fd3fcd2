/**
 * Merging two trees as git objects, with no work tree. Git finds the differences and the renames, and merges the
 * lines. Its own tree merge cannot serve: before 2.38 it needs a checkout, and it merges ciphertext.
 */
import { attributesIn, exportBytes, importFile, isAttributesFile } from "../git/attributes.ts";
import { foldersAbove, isRegularFile, sameEntry, type TreeEntry } from "../git/entries.ts";
import { editTree, treeDiff } from "../git/trees.ts";
import { type Side, SIDES } from "./clash.ts";
import {
  askForSide,
  type MergeContext,
  mergeFile,
  type Versions,
  type VersionsOnBothSides,
} from "./merge_file.ts";
import { renamesOn, type SideChanges } from "./renames.ts";
import { conversionOf, type Version } from "./stored_files.ts";

type Sides = Readonly<Record<Side, SideChanges>>;

const OTHER = { mine: "theirs", theirs: "mine" } as const;
const WHERE = { mine: "here", theirs: "there" } as const;

/** What the merged tree has at a path that a side has changed. */
type Outcome =
  | { readonly side: Side; readonly entry: TreeEntry }
  | { readonly side: Side; readonly toMerge: VersionsOnBothSides };

function versionOn({ tree, changes }: SideChanges, relative: string): Version | undefined {
  const entry = changes.get(relative)?.after;
  return entry && { tree, relative, entry };
}

/** The files that both sides have changed, each followed through its renames. */
async function changedByBoth(
  context: MergeContext,
  base: string | undefined,
  sides: Sides,
): Promise<Versions[]> {
  const paths = [...sides.mine.changes.keys()].filter((path) => sides.theirs.changes.has(path));
  const none = new Map<string, string>();
  const renames = {
    mine: base ? await renamesOn(context, base, sides.mine, paths) : none,
    theirs: base ? await renamesOn(context, base, sides.theirs, paths) : none,
  };
  const pathOn = (side: Side, path: string): string => {
    const renamed = renames[side].get(path) ?? path;
    // The other side has a file of its own under the new name.
    const isTaken = sides[OTHER[side]].changes.has(renamed) && renames[OTHER[side]].get(path) !== renamed;
    return isTaken ? path : renamed;
  };
  const newNames = new Set(
    paths.flatMap((path) => SIDES.map((side) => pathOn(side, path)).filter((name) => name !== path)),
  );
  return paths.filter((path) => !newNames.has(path)).map((path) => {
    const entry = sides.mine.changes.get(path)!.before;
    return {
      base: entry && { tree: base!, relative: path, entry },
      mine: versionOn(sides.mine, pathOn("mine", path)),
      theirs: versionOn(sides.theirs, pathOn("theirs", path)),
    };
  });
}

/** Whether the file is encrypted under the name that `side` gave it, and would be plain text under the other side's. */
async function isSecretOnlyOn(
  { files }: MergeContext,
  versions: VersionsOnBothSides,
  side: Side,
): Promise<boolean> {
  const [own, other] = [versions[side], versions[OTHER[side]]];
  return await files.isEncryptedAt(own) && !await files.isEncryptedAt(other) &&
    !await files.isEncryptedAt({ tree: own.tree, relative: other.relative });
}

/** For a file that both sides still have. The outcome's side is the one whose name it gets. */
async function outcomeUnderOneName(context: MergeContext, toMerge: VersionsOnBothSides): Promise<Outcome> {
  const { base, mine, theirs } = toMerge;
  if (mine.relative === theirs.relative || theirs.relative === base?.relative) {
    return { side: "mine", toMerge };
  }
  if (mine.relative === base?.relative) return { side: "theirs", toMerge };

  let secretSide: Side | undefined;
  for (const side of SIDES) if (await isSecretOnlyOn(context, toMerge, side)) secretSide = side;
  const reason = `renamed to ${mine.relative} here, and to ${theirs.relative} there` +
    (secretSide
      ? `, and the edits made ${WHERE[secretSide]} are encrypted, so they go only with that name`
      : "");
  const side = askForSide(context, base!.relative, toMerge, { reason });
  return secretSide === OTHER[side] ? { side, entry: toMerge[side].entry } : { side, toMerge };
}

/** Whether a file stays that one side has deleted, and `side` has changed. */
async function survives(context: MergeContext, versions: Versions, side: Side): Promise<boolean> {
  const [base, kept] = [versions.base!, versions[side]!];
  const change = kept.relative === base.relative ? "edited" : `renamed to ${kept.relative}`;
  const text = isRegularFile(kept.entry) ? await context.files.read(kept, { converted: true }) : undefined;
  const clash = {
    reason: `deleted ${WHERE[OTHER[side]]}, and ${change} ${WHERE[side]}`,
    outcomes: text && { [side]: text },
  };
  return askForSide(context, base.relative, versions, clash) === side;
}

/** One side may have a file where the other has a folder. */
function settleFilesAgainstFolders(context: MergeContext, outcomes: Map<string, Outcome>): void {
  const inside = new Map<string, string[]>();
  for (const path of outcomes.keys()) {
    const file = foldersAbove(path).find((folder) => outcomes.has(folder));
    if (file) inside.getOrInsertComputed(file, () => []).push(path);
  }
  for (const [file, paths] of inside) {
    const { side } = outcomes.get(file)!;
    const reason = `it is a file ${WHERE[side]}, and a folder ${WHERE[OTHER[side]]}`;
    for (const loser of askForSide(context, file, {}, { reason }) === side ? paths : [file]) {
      outcomes.delete(loser);
    }
  }
}

async function decideOutcomes(
  context: MergeContext,
  base: string | undefined,
  sides: Sides,
): Promise<Map<string, Outcome>> {
  const outcomes = new Map<string, Outcome>();
  for (const side of SIDES) {
    for (const [path, { after }] of sides[side].changes) {
      if (after) outcomes.set(path, { side, entry: after });
    }
  }
  for (const versions of await changedByBoth(context, base, sides)) {
    const { mine, theirs } = versions;
    if (mine && theirs) {
      if (mine.relative === theirs.relative && sameEntry(mine.entry, theirs.entry)) continue;
      const toMerge = { ...versions, mine, theirs };
      const outcome = await outcomeUnderOneName(context, toMerge);
      outcomes.delete(toMerge[OTHER[outcome.side]].relative);
      outcomes.set(toMerge[outcome.side].relative, outcome);
    } else if (mine || theirs) {
      const side = mine ? "mine" : "theirs";
      if (!await survives(context, versions, side)) outcomes.delete(versions[side]!.relative);
    }
  }
  settleFilesAgainstFolders(context, outcomes);
  return outcomes;
}

/**
 * A file that one side wrote, to which the other side has meanwhile given a filter or other line ends, is stored
 * again under the merged rules. It would otherwise be plain text under a rule that says encrypted.
 */
async function storedAgain(
  { checkout }: MergeContext,
  merged: string,
  sides: Sides,
  outcomes: ReadonlyMap<string, Outcome>,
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
  return tree;
}
