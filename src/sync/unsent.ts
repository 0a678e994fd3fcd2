/** The files of one repo that a sync would send. Unlike a dry run, this fetches nothing and writes nothing. */
import { type Checkout, openCheckout } from "../git/checkout.ts";
import { isRegularFile, isSubmodule, type TreeEntry } from "../git/entries.ts";
import { gitLines } from "../git/run.ts";
import { listTree, treeDiff } from "../git/trees.ts";
import { lastSharedCommit } from "../git/unpushed.ts";
import type { Context } from "../manage/context.ts";
import { child, type Path } from "../system/path.ts";
import { inspect } from "../system/real_disk.ts";
import { NewPathFilter } from "./left_out.ts";
import { sortChanges } from "./own_work.ts";

export interface UnsentFile {
  readonly repo: Path;
  readonly relative: string;
  readonly change: "added" | "modified" | "deleted";
  /** All of the change is in commits, and only the push is left. */
  readonly committed: boolean;
  /** What the remote has. */
  readonly before?: TreeEntry;
}

/** Those of `files` that were changed twice, and are now as the remote has them. */
async function changedBack(checkout: Checkout, files: readonly UnsentFile[]): Promise<Set<UnsentFile>> {
  const alike = files.filter(({ relative, before }) => {
    const node = inspect(child(checkout.path, relative));
    return node.kind === "file" && isRegularFile(before) && !/^"|[\r\n]/.test(relative) &&
      (before.mode === "100755") === ((node.mode & 0o100) !== 0);
  });
  if (alike.length === 0) return new Set();
  const input = alike.map(({ relative }) => `${relative}\n`).join("");
  const objects = await gitLines(checkout, ["hash-object", "--stdin-paths"], { input });
  return new Set(alike.filter(({ before }, index) => before!.object === objects[index]));
}

export async function findUnsent(context: Context, repo: Path): Promise<UnsentFile[]> {
  const checkout = await openCheckout(repo);
  const newPaths = new NewPathFilter(context, checkout);
  const [base, { leaving }] = await Promise.all([
    lastSharedCommit(checkout),
    sortChanges(checkout, newPaths),
  ]);
  const [inCommits, shared] = await Promise.all([
    treeDiff(checkout, base, checkout.head),
    base && leaving.length > 0 ? listTree(checkout, base) : undefined,
  ]);

  const files = new Map<string, UnsentFile>();
  const leftOut = new Set<string>();
  for (const { relative, before, after } of inCommits) {
    const change = !before ? "added" : after ? "modified" : "deleted";
    if (!before && await newPaths.whyLeftOut(relative, { isCheckout: isSubmodule(after) })) {
      leftOut.add(relative);
    } else files.set(relative, { repo, relative, change, committed: true, before });
  }

  const changedTwice: UnsentFile[] = [];
  for (const { path: relative, staged, unstaged, isCheckout } of leaving) {
    const before = shared?.get(relative);
    const { kind } = inspect(child(repo, relative));
    const exists = kind !== "absent" && (kind !== "folder" || isCheckout);
    if (leftOut.has(relative) || (!before && !exists)) {
      files.delete(relative);
      continue;
    }
    const change = !before ? "added" : exists ? "modified" : "deleted";
    const file: UnsentFile = { repo, relative, change, committed: false, before };
    if (files.has(relative) || (staged && unstaged)) changedTwice.push(file);
    files.set(relative, file);
  }
  const unchanged = await changedBack(checkout, changedTwice);
  return [...files.values()].filter((file) => !unchanged.has(file));
}
