/** What leaves: this machine's uncommitted work as a tree, made on a copy of the index. */
import type { Checkout } from "../git/checkout.ts";
import type { CommitHooks } from "../git/commit_hooks.ts";
import { copyIndex, editIndex } from "../git/index.ts";
import { keepObjects } from "../git/keep_objects.ts";
import { commitOfRef } from "../git/refs.ts";
import { commitAt, isAncestor, isCheckout } from "../git/run.ts";
import { newPathIn, type ScratchCheckout } from "../git/scratch.ts";
import { readStatus, refuseUnfinished, type Uncommitted } from "../git/status.ts";
import { type Submodule, submodulesOnDisk } from "../git/submodules.ts";
import { writeTree } from "../git/trees.ts";
import type { Context } from "../manage/context.ts";
import type { Notice } from "../source/entry.ts";
import { child } from "../system/path.ts";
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

export interface OwnWork extends Omit<Sorted, "leaving"> {
  /** The repo's files as they are, but for those left out. Undefined if that is the last commit's tree. */
  readonly tree?: string;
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
  if (leaving.length === 0 && swept.paths.size === 0) return work;

  const index = newPathIn(checkout.scratch);
  copyIndex(checkout.path, index);
  await editIndex(checkout, index, {
    entries: [...leftOut].filter(([, why]) => why !== "name").map(([path]) => [path, undefined]),
    fromFiles: leaving.filter(({ unstaged }) => unstaged).map(({ path }) => path),
  });
  if (leaving.length > 0 && request.hooks?.anyBefore) {
    // A hook is free to use git as usual, so it must find the objects in the usual place.
    keepObjects(checkout);
    const messageFile = newPathIn(checkout.scratch);
    const paths = [...new Set(leaving.map(({ path }) => path))].sort();
    Deno.writeTextFileSync(messageFile, `${request.message ?? usualMessage(paths)}\n`);
    await request.hooks.before(index, messageFile);
    work.message = Deno.readTextFileSync(messageFile);
  }
  return { ...work, tree: await writeTree(checkout, index) };
}
