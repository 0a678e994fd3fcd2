/** Other machines must be able to get every submodule commit that the result names. */
import { type Checkout, openCheckout } from "../git/checkout.ts";
import { isSubmodule, type TreeChange } from "../git/entries.ts";
import { type Deadline, type RemoteRefs, Unreachable } from "../git/network.ts";
import { commitAt, git, isAncestor, isCheckout } from "../git/run.ts";
import { fetchObjects, listSubmoduleRemote, submodulesIn } from "../git/submodules.ts";
import { listTree, treeDiff } from "../git/trees.ts";
import { usualRemote } from "../git/upstream.ts";
import { Failure } from "../system/errors.ts";
import { child } from "../system/path.ts";
import { shellQuote, shortCommit } from "../system/words.ts";

/** `others` are arguments of `git rev-list`. Objects that are not here count for nothing. */
async function isReachedBy(inner: Checkout, commit: string, others: readonly string[]): Promise<boolean> {
  return await git(inner, ["rev-list", "-1", "--ignore-missing", commit, "--not", ...others, "--"]) === "";
}

/**
 * A push that cannot be rejected as being behind: to the submodule's branch if that is in its history, else to a
 * new one.
 */
async function pushCommand(
  inner: Checkout,
  commit: string,
  remote: string,
  refs?: RemoteRefs,
): Promise<string> {
  const usual = inner.branch ?? refs?.defaultBranch;
  const tip = usual && refs?.branches.get(usual);
  const branch = usual && (!tip || await isAncestor(inner, tip, commit))
    ? usual
    : `dotfiles-${shortCommit(commit)}`;
  const args = ["-C", inner.path, "push", remote, `${commit.slice(0, 12)}:refs/heads/${branch}`];
  return `dotfiler git ${args.map(shellQuote).join(" ")}`;
}

async function refuseUnpushed(
  inner: Checkout,
  commit: string,
  url: string,
  deadline: () => Deadline,
): Promise<void> {
  const remote = inner.config.namesWith("remote", "url").find((name) =>
    inner.config.get(`remote.${name}.url`) === url
  );
  if (remote && await isReachedBy(inner, commit, [`--remotes=${remote}`])) return;
  let refs: RemoteRefs | undefined;
  try {
    refs = await listSubmoduleRemote(inner.path, url, deadline());
    if (await isReachedBy(inner, commit, refs.objects)) return;
    await fetchObjects(inner.path, url, [...refs.branches.values()], deadline());
    if (await isReachedBy(inner, commit, refs.objects)) return;
  } catch (error) {
    if (!(error instanceof Unreachable)) throw error;
    // This machine may reach the same repo by another address.
    if (await isReachedBy(inner, commit, ["--remotes"])) return;
  }
  const pushTo = remote ?? (refs ? url : usualRemote(inner) ?? url);
  throw new Failure(
    `the submodule ${inner.path} is at ${
      shortCommit(commit)
    }, which its remote lacks, so no other machine could get it; nothing was changed`,
    `run: ${await pushCommand(inner, commit, pushTo, refs)} && dotfiler sync`,
  );
}

async function refuseUndeclared(outer: Checkout, tip: string | undefined, result: string): Promise<void> {
  const [tree, declared, declaredBefore] = await Promise.all([
    listTree(outer, result),
    submodulesIn(outer, result),
    submodulesIn(outer, tip),
  ]);
  const lost = [...declaredBefore.keys()].find((path) => isSubmodule(tree.get(path)) && !declared.has(path));
  if (lost === undefined) return;
  throw new Failure(
    `the submodule ${
      child(outer.path, lost)
    } has lost its entry in .gitmodules, so a clone would fail; nothing was changed`,
    `put the entry back, or to stop sharing the submodule, run: dotfiler git rm --cached -- ${
      shellQuote(lost)
    } && dotfiler sync`,
  );
}

/** `changes` lead from the remote's `tip` to `result`. */
export async function checkSubmodules(
  outer: Checkout,
  { tip, result }: { tip?: string; result: string },
  changes: readonly TreeChange[],
  deadline: () => Deadline,
): Promise<void> {
  if (changes.some(({ relative }) => relative === ".gitmodules")) await refuseUndeclared(outer, tip, result);
  const moved = changes.filter(({ relative, after }) =>
    isSubmodule(after) && isCheckout(child(outer.path, relative))
  );
  if (moved.length === 0) return;
  const declared = await submodulesIn(outer, result);
  for (const { relative, before, after } of moved) {
    const inner = await openCheckout(child(outer.path, relative));
    const [url, commit] = [declared.get(relative)?.url, after!.object];
    if (url === undefined || !await commitAt(inner, commit)) continue;
    // The innermost goes first, as its push must.
    const old = isSubmodule(before) ? await commitAt(inner, before.object) : undefined;
    await checkSubmodules(inner, { result: commit }, await treeDiff(inner, old, commit), deadline);
    await refuseUnpushed(inner, commit, url, deadline);
  }
}
