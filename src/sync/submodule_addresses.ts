/** A submodule's address is in `.gitmodules`, in the outer repo's config, and in its own. The three can differ. */
import { type Checkout, openGitFolder } from "../git/checkout.ts";
import { type Deadline, Unreachable } from "../git/network.ts";
import { git } from "../git/run.ts";
import { fetchCommit, type Submodule, submoduleGitDir } from "../git/submodules.ts";
import { usualRemote } from "../git/upstream.ts";
import { inspect } from "../system/real_disk.ts";

async function setAddress(outer: Checkout, submodule: Submodule): Promise<void> {
  await git(outer.path, ["config", `submodule.${submodule.name}.url`, submodule.url]);
  const gitDir = submoduleGitDir(outer, submodule);
  if (inspect(gitDir).kind !== "folder") return;
  await git(gitDir, [
    "config",
    `remote.${usualRemote(await openGitFolder(gitDir)) ?? "origin"}.url`,
    submodule.url,
  ]);
}

/**
 * For each submodule whose address `.gitmodules` changes, by name: the step that `git submodule sync` would take.
 * An address that the user has set for this machine stays.
 */
export function addressChanges(
  outer: Checkout,
  before: ReadonlyMap<string, Submodule>,
  after: ReadonlyMap<string, Submodule>,
): Map<string, () => Promise<void>> {
  const oldUrls = new Map([...before.values()].map(({ name, url }) => [name, url]));
  const changed = [...after.values()].filter(({ name, url }) =>
    oldUrls.has(name) && oldUrls.get(name) !== url &&
    outer.config.get(`submodule.${name}.url`) === oldUrls.get(name)
  );
  return new Map(changed.map((submodule) => [submodule.name, () => setAddress(outer, submodule)]));
}

/** From the submodule's own remote, and else from the address that the repo gives. A new address is tried alone. */
export async function fetchFromEitherAddress(
  inner: Checkout,
  commit: string,
  url: { readonly declared: string; readonly isNew: boolean } | undefined,
  deadline: () => Deadline,
): Promise<void> {
  try {
    await fetchCommit(inner.path, commit, deadline(), url?.isNew ? url.declared : undefined);
  } catch (error) {
    const ownUrl = inner.config.get(`remote.${usualRemote(inner)}.url`);
    if (!(error instanceof Unreachable) || !url || url.isNew || url.declared === ownUrl) throw error;
    await fetchCommit(inner.path, commit, deadline(), url.declared);
  }
}
