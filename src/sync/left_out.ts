/** What lies in the repo's folder and must not go to other machines. It stays on disk, and out of every new commit. */
import type { Checkout } from "../git/checkout.ts";
import { type Commit, listCommits, makeCommit, treeOf } from "../git/commits.ts";
import { isSubmodule } from "../git/entries.ts";
import { gitLines, isAncestor } from "../git/run.ts";
import type { ScratchCheckout } from "../git/scratch.ts";
import { type Submodule, submodulesIn, submodulesOnDisk } from "../git/submodules.ts";
import { changesByCommit, editTree, listTree } from "../git/trees.ts";
import { SHELLS } from "../login/shells.ts";
import type { Context } from "../manage/context.ts";
import { hookFile } from "../manage/login_hook_files.ts";
import type { Notice } from "../source/entry.ts";
import { litterRules, parseRules, readRules, Rules } from "../source/rules.ts";
import { follow, locate } from "../system/disk.ts";
import { child, isWithin, type Path } from "../system/path.ts";
import { RealDisk } from "../system/real_disk.ts";
import { listed, shellQuote } from "../system/words.ts";

export type ReasonLeftOut = "litter" | "clone" | "this machine's" | "name";

/** Besides the built-in exclusions: what vim, Kate, GNOME, LibreOffice, NFS, FUSE and dotfiler itself leave for a moment. */
const MORE_LITTER = [
  ".*.sw[g-n]",
  "4913",
  "*.kate-swp",
  ".goutputstream-*",
  ".~lock.*#",
  ".nfs[0-9a-f]*[0-9a-f]",
  ".fuse_hidden*",
  ".dotfiler-*.tmp",
];

/** Judges paths that the repo does not have yet. What it has already goes on being sent. */
export class NewPathFilter {
  readonly #litter = new Rules([...litterRules(), ...parseRules(MORE_LITTER.join("\n"), "built-in")]);
  readonly #ownFiles: readonly Path[];
  #repoRules?: Rules;
  #submodules?: Promise<Map<string, Submodule>>;

  constructor(private readonly context: Context, private readonly checkout: Checkout) {
    const disk = new RealDisk();
    const { state, data, usualData, cache, identity, configFile } = context.machinePaths;
    const folders = [state, data, usualData, cache].map((folder) => follow(disk, folder));
    // Only a linked folder puts them in the repo unasked. A config that was ingested by name is a link itself.
    this.#ownFiles = [
      // A layer that dotfiler has cloned lies in one of these folders.
      ...folders.filter((folder) => !isWithin(folder, checkout.path)),
      ...[identity, configFile, ...SHELLS.map((shell) => hookFile(data, shell))].map((file) =>
        locate(disk, file)
      ),
    ];
  }

  #isLitter(relative: string): boolean {
    if (!this.#litter.matches(relative, false)) return false;
    // A rule with ! brings such a name back.
    this.#repoRules ??= new Rules([
      ...this.#litter.all,
      ...readRules(new RealDisk(), this.checkout.path, this.context.extraRules).all,
    ]);
    return this.#repoRules.matches(relative, false);
  }

  async whyLeftOut(
    relative: string,
    { isCheckout }: { isCheckout: boolean },
  ): Promise<ReasonLeftOut | undefined> {
    if (this.#ownFiles.some((own) => isWithin(own, child(this.checkout.path, relative)))) {
      return "this machine's";
    }
    if (this.#isLitter(relative)) return "litter";
    if (!isCheckout) return undefined;
    this.#submodules ??= submodulesOnDisk(this.checkout);
    return (await this.#submodules).has(relative) ? undefined : "clone";
  }
}

/** What the user's own unpushed commits have swept up, as `git add -A` does. */
export interface SweptUp {
  readonly paths: ReadonlyMap<string, ReasonLeftOut>;
  readonly commits: ReadonlySet<string>;
}

export async function findSweptUp(
  checkout: ScratchCheckout,
  newPaths: NewPathFilter,
  tips: readonly string[],
): Promise<SweptUp> {
  const swept = { paths: new Map<string, ReasonLeftOut>(), commits: new Set<string>() };
  const unpushed = (await listCommits(checkout, checkout.head, tips)).filter(({ parents }) =>
    parents.length < 2
  );
  let published: Promise<ReadonlyMap<string, unknown>[]> | undefined;
  let root: string | undefined;
  for (const [commit, changes] of await changesByCommit(checkout, unpushed.map(({ id }) => id))) {
    for (const { relative, before, after } of changes) {
      const why = before
        ? undefined
        : await newPaths.whyLeftOut(relative, { isCheckout: isSubmodule(after) });
      if (why === undefined || (why === "clone" && (await submodulesIn(checkout, commit)).has(relative))) {
        continue;
      }
      published ??= Promise.all(tips.map((tip) => listTree(checkout, tip)));
      if ((await published).some((tree) => tree.has(relative))) continue;
      // A subtree brings another project's commits. They keep their ids, or it could not be pulled again.
      root ??=
        (await gitLines(checkout, ["rev-list", "--first-parent", "--max-parents=0", checkout.head!, "--"]))[
          0
        ]!;
      if (!await isAncestor(checkout, root, commit)) continue;
      swept.paths.set(relative, why);
      swept.commits.add(commit);
    }
  }
  return swept;
}

/** The commits, parents first, made again without what they swept up. One that held nothing else is dropped. */
export async function withoutSweptUp(
  checkout: ScratchCheckout,
  commits: readonly Commit[],
  swept: SweptUp,
  sign: boolean,
): Promise<{ commits: Commit[]; head: string | undefined }> {
  const removals = new Map([...swept.paths.keys()].map((path) => [path, undefined]));
  const replacements = new Map<string, string | undefined>();
  const current = (id: string): string | undefined => replacements.has(id) ? replacements.get(id) : id;
  const result: Commit[] = [];
  for (const commit of commits) {
    if (!swept.commits.has(commit.id) && !commit.parents.some((id) => replacements.has(id))) {
      result.push(commit);
      continue;
    }
    const tree = await editTree(checkout, commit.tree, removals);
    const parents = [...new Set(commit.parents.flatMap((id) => current(id) ?? []))];
    if (parents.length === 1 && tree === await treeOf(checkout, parents[0]!)) {
      replacements.set(commit.id, parents[0]);
    } else {
      result.push(await makeCommit(checkout, { tree, parents, from: { commit: commit.id }, sign }));
      replacements.set(commit.id, result.at(-1)!.id);
    }
  }
  return { commits: result, head: checkout.head && current(checkout.head) };
}

export function leftOutNotices(repo: Path, leftOut: ReadonlyMap<string, ReasonLeftOut>): Notice[] {
  const groups = Map.groupBy(leftOut.keys(), (path) => leftOut.get(path)!);
  return [...groups].map(([why, paths]) => {
    const files = listed(paths.map((path) => child(repo, path)));
    switch (why) {
      case "litter":
        return {
          message: `left out, as litter of an editor or the system: ${files}`,
          hint: "if it is meant, bring it back with a ! rule in the repo's dotfiles_exclude",
        };
      case "clone":
        return {
          message: `left out, as a git clone that is no submodule: ${files}`,
          hint: `to share it: dotfiler git submodule add URL ${shellQuote(paths[0]!)}`,
        };
      case "this machine's":
        return { message: `left out, as dotfiler's own files for this machine: ${files}` };
      case "name":
        return { message: `left out, as its name is not UTF-8: ${files}`, hint: "rename it in the repo" };
    }
  });
}
