/** Brings submodules along with the checkout that holds them: each one follows, arrives or leaves. */
import { type Checkout, openCheckout, openGitFolder } from "../git/checkout.ts";
import { isSubmodule, type TreeChange } from "../git/entries.ts";
import { entryText, readIndex } from "../git/index.ts";
import { readRef } from "../git/refs.ts";
import { askGit, git, isAncestor, isCheckout } from "../git/run.ts";
import { newPathIn, type ScratchCheckout, withScratch } from "../git/scratch.ts";
import { refuseUnfinished } from "../git/status.ts";
import {
  cloneGitFolder,
  gitFileText,
  type Submodule,
  submoduleGitDir,
  submodulesIn,
} from "../git/submodules.ts";
import { indexDiff, treeDiff } from "../git/trees.ts";
import type { FileChange, Move } from "../plan/checkout.ts";
import type { IndexEntry } from "../plan/plan.ts";
import type { Notice } from "../source/entry.ts";
import { Failure } from "../system/errors.ts";
import { child, type Path } from "../system/path.ts";
import { inspect } from "../system/real_disk.ts";
import { shellQuote } from "../system/words.ts";
import {
  asFileChange,
  exportChanges,
  moveNote,
  type MoveOptions,
  type MoveRequest,
  refuseEdits,
  withoutSubmodules,
} from "./move_files.ts";
import { addressChanges, fetchFromEitherAddress } from "./submodule_addresses.ts";

function onCommitOfItsOwn(path: Path): Failure {
  return new Failure(
    `the submodule ${path} is on a commit of its own; nothing was changed`,
    "to send that commit, run: dotfiler sync; to drop it: dotfiler git submodule update --recursive",
  );
}

function undeclared(path: Path, relative: string): Notice {
  return {
    message: `${path} came as a submodule with no address in .gitmodules, so it stays empty`,
    hint: `if it was sent by mistake, run: dotfiler git rm -- ${shellQuote(relative)} && dotfiler sync`,
  };
}

export class SubmoduleMover {
  readonly notices: Notice[] = [];
  /** Changes to git's config, which wait until the run is certain to go ahead. */
  readonly #settings: (() => Promise<unknown>)[] = [];

  /** `top` is the repo. `moveCheckout` moves a submodule that is there and stays, like any other checkout. */
  constructor(
    private readonly top: Path,
    private readonly options: MoveOptions,
    private readonly moveCheckout: (checkout: ScratchCheckout, request: MoveRequest) => Promise<Move>,
  ) {}

  async applySettings(): Promise<void> {
    for (const change of this.#settings) await change();
  }

  #withScratch(checkout: Checkout): ScratchCheckout {
    return withScratch(checkout, this.options.scratch, this.options);
  }

  /** `outer` is where git runs for the checkout at `path`: its git folder, while it has no files yet. */
  async movesIn(
    path: Path,
    outer: Checkout,
    trees: { from?: string; to?: string },
    changes: readonly TreeChange[],
  ): Promise<Pick<Move, "submodules" | "emptyFolders">> {
    const result = { submodules: [] as Move[], emptyFolders: [] as FileChange[] };
    const moving = changes.filter(({ before, after }) => isSubmodule(before) || isSubmodule(after));
    if (moving.length === 0 && !changes.some(({ relative }) => relative === ".gitmodules")) return result;
    const [before, after] = await Promise.all([
      submodulesIn(outer, trees.from),
      submodulesIn(outer, trees.to),
    ]);
    const readdressed = addressChanges(outer, before, after);
    this.#settings.push(...readdressed.values());
    const leftEmpty = new Set(
      [...before].filter(([relative]) => !isCheckout(child(path, relative))).map(([, { name }]) => name),
    );

    for (const change of moving) {
      const { relative } = change;
      const [inner, declared] = [child(path, relative), after.get(relative)];
      const [was, is] = [isSubmodule(change.before), isSubmodule(change.after)];
      if (isCheckout(inner) && !is) result.submodules.push(await this.#leaving(inner, change.before!.object));
      else if (isCheckout(inner)) {
        if (declared?.follows === false) continue;
        const url = declared && { declared: declared.url, isNew: readdressed.has(declared.name) };
        result.submodules.push(
          ...await this.#following(inner, change.before?.object, change.after!.object, url),
        );
      } else if (!is) result.emptyFolders.push({ relative, kind: "removed" });
      // One that was left empty on this machine stays empty, under another path too.
      else if (was || !declared?.follows || leftEmpty.has(declared.name)) {
        if (!was) result.emptyFolders.push({ relative, kind: "added" });
        if (!was && !declared) this.notices.push(undeclared(inner, relative));
      } else result.submodules.push(await this.#arriving(inner, outer, declared, change.after!.object));
    }
    return result;
  }

  async #following(
    path: Path,
    recorded: string | undefined,
    to: string,
    url?: { declared: string; isNew: boolean },
  ): Promise<Move[]> {
    const checkout = await openCheckout(path);
    const { head } = checkout;
    if (head === to) return [];
    await refuseUnfinished(path);
    await fetchFromEitherAddress(checkout, to, url, this.options.deadline);
    if (head && head !== recorded && !await isAncestor(path, head, to)) throw onCommitOfItsOwn(path);
    return [
      await this.moveCheckout(this.#withScratch(checkout), { ref: "HEAD", to, note: moveNote(head, to) }),
    ];
  }

  /** Its git folder may be there already: from an earlier life, or because the submodule is only changing its path. */
  async #arriving(path: Path, outer: Checkout, declared: Submodule, to: string): Promise<Move> {
    const { scratch, dryRun, deadline } = this.options;
    const lasting = submoduleGitDir(outer, declared);
    const gitDir = dryRun && inspect(lasting).kind === "absent" ? newPathIn(scratch) : lasting;
    await cloneGitFolder(outer, declared.url, gitDir, deadline());
    const checkout = this.#withScratch(await openGitFolder(gitDir));
    await fetchFromEitherAddress(checkout, to, { declared: declared.url, isNew: false }, deadline);
    this.#settings.push(async () => {
      // It names the earlier path. The `.git` file says where the files are.
      await askGit(gitDir, ["config", "--unset", "core.worktree"]);
      if (outer.config.get(`submodule.${declared.name}.url`)) return;
      await git(outer.path, ["config", `submodule.${declared.name}.url`, declared.url]);
    });

    const [changes, unlikeIndex] = await Promise.all([
      treeDiff(checkout, undefined, to),
      indexDiff(checkout, to),
    ]);
    const files = withoutSubmodules(changes);
    const index = unlikeIndex.map(({ relative, after }): IndexEntry => [relative, entryText(after)]);
    const ref = { path: gitDir, ref: "HEAD", before: await readRef(gitDir, "HEAD"), after: to };
    return {
      path,
      files: files.map(asFileChange),
      exported: await exportChanges(checkout, to, files),
      gitFile: gitFileText(path, gitDir),
      git: checkout.head === to && index.length === 0 ? undefined : { ref, index },
      ...await this.movesIn(path, checkout, { to }, changes),
    };
  }

  async #leaving(path: Path, recorded: string): Promise<Move> {
    const checkout = this.#withScratch(await openCheckout(path));
    const { head } = checkout;
    // One that only lags behind, as `update = none` leaves it, holds nothing of its own.
    if (head === undefined || !await isAncestor(path, head, recorded)) throw onCommitOfItsOwn(path);
    if (inspect(child(path, ".git")).kind !== "file") {
      throw new Failure(
        `the update removes the submodule ${path}, which holds its own git folder`,
        "run: dotfiler git submodule absorbgitdirs && dotfiler sync",
      );
    }
    await refuseUnfinished(path);
    const changes = await treeDiff(checkout, head, undefined);
    const files = withoutSubmodules(changes);
    await refuseEdits(this.top, checkout, head, files, await readIndex(checkout));
    return {
      path,
      files: [...files.map(asFileChange), { relative: ".git", kind: "removed" }],
      exported: this.options.scratch,
      ...await this.movesIn(path, checkout, { from: head }, changes),
    };
  }
}
