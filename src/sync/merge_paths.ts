/** Which paths a merged tree has, and whose version each gets. A file's lines are merged later. */
import { foldersAbove, isRegularFile, sameEntry, type TreeEntry } from "../git/entries.ts";
import { sameBytes } from "../system/bytes.ts";
import { OTHER, type Side, SIDES } from "./clash.ts";
import { askForSide, type MergeContext, type Versions, type VersionsOnBothSides } from "./merge_file.ts";
import { renamesOn, type SideChanges } from "./renames.ts";
import type { Version } from "./stored_files.ts";

export type Sides = Readonly<Record<Side, SideChanges>>;

const WHERE = { mine: "here", theirs: "there" } as const;

/** What the merged tree has at a path that a side has changed. */
export type PathOutcome =
  /** `keptFrom` is its path in the ancestor, for a file that stays although the other side has deleted it. */
  | { readonly side: Side; readonly entry: TreeEntry; readonly keptFrom?: string }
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
async function outcomeUnderOneName(
  context: MergeContext,
  toMerge: VersionsOnBothSides,
): Promise<PathOutcome> {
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
  if (text && kept.relative === base.relative && await context.files.recipientsAt(kept) !== undefined) {
    // A secret that was only encrypted again has no edit to lose.
    const before = isRegularFile(base.entry) && await context.files.read(base, { converted: true });
    if (before && sameBytes(before, text)) return false;
  }
  const clash = {
    reason: `deleted ${WHERE[OTHER[side]]}, and ${change} ${WHERE[side]}`,
    outcomes: text && { [side]: text },
  };
  return askForSide(context, base.relative, versions, clash) === side;
}

/** One side may have a file where the other has a folder. */
function settleFilesAgainstFolders(context: MergeContext, outcomes: Map<string, PathOutcome>): void {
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

/** Each side may have started to track one file, and only one of them as a secret. */
async function settlePlainAgainstSecret(
  context: MergeContext,
  sides: Sides,
  outcomes: Map<string, PathOutcome>,
): Promise<void> {
  const addedBy = (side: Side, path: string): Version | undefined => {
    const isNew = sides[side].changes.get(path)?.before === undefined &&
      !sides[OTHER[side]].changes.has(path);
    return isNew && outcomes.has(path) ? versionOn(sides[side], path) : undefined;
  };
  for (const [path, { side }] of [...outcomes].filter(([path]) => path.endsWith(".age"))) {
    const secret = addedBy(side, path);
    const plain = addedBy(OTHER[side], path.replace(/(\.tmpl)?\.age$/, ""));
    if (!secret || !plain || await context.files.recipientsAt(secret) === undefined) continue;
    const reason = `added as a secret ${WHERE[side]}, and in plain text ${WHERE[OTHER[side]]}`;
    const chosen = askForSide(context, plain.relative, { [side]: secret, [OTHER[side]]: plain }, { reason });
    outcomes.delete(chosen === side ? plain.relative : secret.relative);
  }
}

export async function decideOutcomes(
  context: MergeContext,
  base: string | undefined,
  sides: Sides,
): Promise<Map<string, PathOutcome>> {
  const outcomes = new Map<string, PathOutcome>();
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
      const { relative, entry } = versions[side]!;
      if (!await survives(context, versions, side)) outcomes.delete(relative);
      else outcomes.set(relative, { side, entry, keptFrom: versions.base!.relative });
    }
  }
  await settlePlainAgainstSecret(context, sides, outcomes);
  settleFilesAgainstFolders(context, outcomes);
  return outcomes;
}
