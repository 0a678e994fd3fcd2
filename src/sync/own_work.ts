/** What leaves: this machine's uncommitted work as a tree, made on a copy of the index. */
import type { Checkout } from "../git/checkout.ts";
import type { CommitHooks } from "../git/commit_hooks.ts";
import { isRegularFile, type TreeEntry } from "../git/entries.ts";
import { copyIndex, editIndex, readIndex } from "../git/index.ts";
import { keepObjects } from "../git/keep_objects.ts";
import { commitOfRef } from "../git/refs.ts";
import { commitAt, git, isAncestor, isCheckout } from "../git/run.ts";
import { newPathIn, type ScratchCheckout } from "../git/scratch.ts";
import { readStatus, refuseUnfinished, type Uncommitted } from "../git/status.ts";
import { type Submodule, submodulesOnDisk } from "../git/submodules.ts";
import { editTree, writeTree } from "../git/trees.ts";
import type { Context } from "../manage/context.ts";
import type { Draft } from "../plan/draft.ts";
import type { Notice } from "../source/entry.ts";
import { below, child, isWithin, type Path } from "../system/path.ts";
import { listed, shellQuote } from "../system/words.ts";
import { findUnsendableTwins } from "./case_twins.ts";
import { findSweptUp, NewPathFilter, type ReasonLeftOut, type SweptUp } from "./left_out.ts";

/** The uncommitted changes, by what becomes of them. */
export interface Sorted {
  readonly leaving: readonly Uncommitted[];
  readonly leftOut: Map<string, ReasonLeftOut>;
  /** About submodules and twins whose state here is not sent. */
  readonly notices: readonly Notice[];
}

export interface NewBytes {
  readonly bytes: Uint8Array;
  readonly mode: number;
  readonly isNew: boolean;
}

/** Edits in the home that go along. `home_edits.ts` gathers them. */
export interface HomeEdits {
  /** The files that they change: mostly the repo's, and for a var perhaps the config. None has been written. */
  readonly sources: ReadonlyMap<Path, NewBytes>;
  /** If not, all were tried, and `plan` says why each of the rest stays. */
  readonly wereOffered: boolean;
  /** The files whose edits stay out for now, since they clash with the repo's. `--prefer` would decide those too. */
  readonly clashing: readonly Path[];
  /** Adds them to the sync's plan. It writes the `uncommitted` sources; the others come with the result. */
  plan(draft: Draft, uncommitted: readonly Path[]): void;
}

export interface OwnWork extends Omit<Sorted, "leaving"> {
  /** The repo's files as they are, but for those left out. Undefined if that is the last commit's tree. */
  readonly tree?: string;
  /** With edits from the home in `tree`: those sources, and the tree without them. */
  readonly fromHome?: { readonly paths: ReadonlySet<Path>; readonly treeOnDisk: string };
  /** As the user gave it, or as a hook has made it. */
  readonly message?: string;
  readonly swept: SweptUp;
}

export function usualMessage(paths: readonly string[]): string {
  return `Update ${listed(paths, 3)}`;
}

/** A plain `git pull` leaves a submodule's files behind. Sending that would take the other machine's change back. */
async function lagsBehind(checkout: Checkout, { path, submodule }: Uncommitted): Promise<boolean> {
  const inner = child(checkout.path, path);
  if (!isCheckout(inner)) return false;
  const head = await commitOfRef(inner, "HEAD");
  return !head || !await commitAt(inner, submodule!.recorded) ||
    await isAncestor(inner, head, submodule!.recorded);
}

function submoduleNotices(
  checkout: Checkout,
  change: Uncommitted,
  lags: boolean,
  declared?: Submodule,
): Notice[] {
  const inner = child(checkout.path, change.path);
  const [quoted, inside] = [shellQuote(change.path), `dotfiler git -C ${shellQuote(change.path)}`];
  const notices: Notice[] = [];
  if (lags && declared?.follows) {
    notices.push({
      message:
        `the submodule ${inner} is behind the commit that the repo has for it, which is not sent as a change`,
      hint:
        `to catch up, run: dotfiler git submodule update --recursive -- ${quoted}; to send it as it is: dotfiler git add ${quoted}`,
    });
  }
  if (change.submodule!.edited && !declared?.editsIgnored) {
    notices.push({
      message: `edited inside the submodule ${inner}, and so not sent`,
      hint: `to send that, run: ${inside} commit --all --message Update && dotfiler sync`,
    });
  }
  return notices;
}

export async function sortChanges(checkout: Checkout, newPaths: NewPathFilter): Promise<Sorted> {
  const changes = await readStatus(checkout);
  const declared = changes.some(({ submodule }) => submodule) ? await submodulesOnDisk(checkout) : undefined;
  const sorted = {
    leaving: [] as Uncommitted[],
    leftOut: new Map<string, ReasonLeftOut>(),
    notices: [] as Notice[],
  };
  const edited = changes.filter(({ unstaged, untracked }) => unstaged && !untracked).map(({ path }) => path);
  const twins = await findUnsendableTwins(checkout, edited);
  sorted.notices.push(...twins.values());
  for (const change of changes) {
    const { path, isNew, unstaged, submodule } = change;
    const why = unstaged && path.includes("\uFFFD")
      ? "name"
      : isNew
      ? await newPaths.whyLeftOut(path, change)
      : undefined;
    if (why) {
      sorted.leftOut.set(path, why);
      continue;
    }
    const lags = !!submodule && unstaged && await lagsBehind(checkout, change);
    if (submodule) sorted.notices.push(...submoduleNotices(checkout, change, lags, declared!.get(path)));
    const leaving = { ...change, unstaged: unstaged && !lags && !twins.has(path) };
    if (leaving.staged || leaving.unstaged) sorted.leaving.push(leaving);
  }
  return sorted;
}

export interface OwnWorkRequest {
  /** Where the remote branches were last seen. */
  readonly tips: readonly string[];
  readonly message?: string;
  /** None in a dry run. */
  readonly hooks?: CommitHooks;
  readonly sources?: HomeEdits["sources"];
}

/** Those that a commit would have. One that git ignores, or was told not to look at, or that is in a submodule, is not. */
async function entriesFor(
  checkout: ScratchCheckout,
  sources: HomeEdits["sources"],
  leaving: readonly Uncommitted[],
): Promise<[string, TreeEntry][]> {
  const inside = [...sources].filter(([path]) => isWithin(checkout.path, path))
    .map(([path, source]) => [below(checkout.path, path), source] as const);
  const staged = await readIndex(checkout, inside.map(([relative]) => relative));
  const entries: [string, TreeEntry][] = [];
  for (const [relative, { bytes, mode, isNew }] of inside) {
    const known = staged.get(relative);
    if (known ? known.marks.length > 0 : !isNew && !leaving.some(({ path }) => path === relative)) continue;
    const file = newPathIn(checkout.scratch);
    Deno.writeFileSync(file, bytes);
    const object = (await git(checkout, ["hash-object", "-w", `--path=${relative}`, "--", file])).trim();
    const keepsMode = known && isRegularFile(known) && !checkout.config.isOn("core.filemode", true);
    entries.push([relative, { mode: keepsMode ? known.mode : mode & 0o100 ? "100755" : "100644", object }]);
  }
  return entries;
}

export async function gatherOwnWork(
  context: Context,
  checkout: ScratchCheckout,
  request: OwnWorkRequest,
): Promise<OwnWork> {
  const newPaths = new NewPathFilter(context, checkout);
  const [, sorted, swept] = await Promise.all([
    refuseUnfinished(checkout.path),
    sortChanges(checkout, newPaths),
    findSweptUp(checkout, newPaths, request.tips),
  ]);
  const leftOut = new Map([...sorted.leftOut, ...swept.paths]);
  const work = { leftOut, notices: sorted.notices, swept, message: request.message };
  const leaving = sorted.leaving.filter(({ path }) => !leftOut.has(path));
  const taken = request.sources ? await entriesFor(checkout, request.sources, leaving) : [];
  const paths = [...new Set([...leaving.map(({ path }) => path), ...taken.map(([path]) => path)])].sort();
  if (paths.length === 0 && swept.paths.size === 0) return work;

  const index = newPathIn(checkout.scratch);
  copyIndex(checkout.path, index);
  await editIndex(checkout, index, {
    entries: [...leftOut].filter(([, why]) => why !== "name").map(([path]) => [path, undefined]),
    fromFiles: leaving.filter(({ unstaged }) => unstaged).map(({ path }) => path),
  });
  if (paths.length > 0 && request.hooks?.anyBefore) {
    await editIndex(checkout, index, { entries: taken });
    // A hook is free to use git as usual, so it must find the objects in the usual place.
    keepObjects(checkout);
    const messageFile = newPathIn(checkout.scratch);
    Deno.writeTextFileSync(messageFile, `${request.message ?? usualMessage(paths)}\n`);
    await request.hooks.before(index, messageFile);
    work.message = Deno.readTextFileSync(messageFile);
  }
  if (taken.length === 0) return { ...work, tree: await writeTree(checkout, index) };

  await editIndex(checkout, index, { fromFiles: taken.map(([path]) => path) });
  const treeOnDisk = await writeTree(checkout, index);
  // Last, since a hook that stages files finds them as they were before the edit.
  const tree = await editTree(checkout, treeOnDisk, new Map(taken));
  const fromHome = { paths: new Set(taken.map(([path]) => child(checkout.path, path))), treeOnDisk };
  return { ...work, tree, fromHome };
}
