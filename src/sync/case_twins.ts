/**
 * Twins are paths of a commit that differ only by case or Unicode form. Where the file system takes them for one name,
 * git writes one file for both, and then sees an edit in the other.
 */
import type { Checkout } from "../git/checkout.ts";
import type { TreeChange, TreeEntry } from "../git/entries.ts";
import { readIndex } from "../git/index.ts";
import type { ScratchCheckout } from "../git/scratch.ts";
import { listTree } from "../git/trees.ts";
import type { Notice } from "../source/entry.ts";
import { Failure } from "../system/errors.ts";
import { child, foldName } from "../system/path.ts";
import { listed, shellQuote } from "../system/words.ts";
import { findEdited } from "./local_edits.ts";

const WAY_OUT = "rename or remove one of them on a machine that tells them apart, and sync there";

function ignoresCase({ config }: Checkout): boolean {
  return config.isOn("core.ignorecase", false);
}

/** Each group of twins, by its folded name. */
function twinsAmong(paths: Iterable<string>): Map<string, string[]> {
  return new Map([...Map.groupBy(paths, foldName)].filter(([, { length }]) => length > 1));
}

function describe(checkout: Checkout, twins: readonly string[]): string {
  return `${listed(twins.map((path) => child(checkout.path, path)))} are one name on this file system`;
}

/** Of these changed paths, those that are twins. What looks like an edit there may be the other's bytes, and is not sent. */
export async function findUnsendableTwins(
  checkout: Checkout,
  changed: readonly string[],
): Promise<Map<string, Notice>> {
  if (changed.length === 0 || !ignoresCase(checkout)) return new Map();
  const groups = twinsAmong((await readIndex(checkout)).keys());
  return new Map(changed.flatMap((path): [string, Notice][] => {
    const twins = groups.get(foldName(path));
    return twins
      ? [[path, { message: `${describe(checkout, twins)}, so no change to them is sent`, hint: WAY_OUT }]]
      : [];
  }));
}

/** The changes that take the one file of a group of twins away, and bring the twin that is left, if one is. */
async function parting(
  checkout: ScratchCheckout,
  from: string,
  twins: readonly TreeChange[],
): Promise<TreeChange[]> {
  const removals = twins.filter(({ before }) => before).map(({ relative, before }) => ({ relative, before }));
  const edited = await findEdited(checkout, from, removals);
  const onDisk = removals.find(({ relative }) => !edited.includes(relative));
  if (onDisk === undefined) {
    throw new Failure(
      `${describe(checkout, edited)}, and that file has been edited; nothing was changed`,
      `copy the edit away, then run: dotfiler git restore -- ${shellQuote(edited[0]!)}`,
    );
  }
  return [onDisk, ...twins.filter(({ after }) => after).map(({ relative, after }) => ({ relative, after }))];
}

/** The changes to files as this file system needs them. Throws if they would write to twins. */
export async function allowingForTwins(
  checkout: ScratchCheckout,
  trees: { from?: string; to: string },
  files: readonly TreeChange[],
): Promise<readonly TreeChange[]> {
  if (files.length === 0 || !ignoresCase(checkout)) return files;
  const before = trees.from ? await listTree(checkout, trees.from) : new Map<string, TreeEntry>();
  const after = await listTree(checkout, trees.to);
  const changed = new Set(files.map(({ relative }) => foldName(relative)));
  for (const [name, twins] of twinsAmong(after.keys())) {
    if (changed.has(name)) throw new Failure(`${describe(checkout, twins)}; nothing was changed`, WAY_OUT);
  }
  const parted = [...twinsAmong(before.keys()).keys()].filter((name) => changed.has(name));
  const result = files.filter(({ relative }) => !parted.includes(foldName(relative)));
  for (const name of parted) {
    const paths = [...new Set([...before.keys(), ...after.keys()])].filter((path) => foldName(path) === name);
    const twins = paths.map((relative) => ({
      relative,
      before: before.get(relative),
      after: after.get(relative),
    }));
    result.push(...await parting(checkout, trees.from!, twins));
  }
  return result;
}
