/** Asks git what moving a checkout to another commit involves. The checkout's files are not touched. */
import { exportFiles } from "../git/attributes.ts";
import { type Checkout, openCheckout, openGitFolder } from "../git/checkout.ts";
import { isSubmodule, sameEntry, type TreeChange } from "../git/entries.ts";
import { entryText, type Mark, readIndex, type StagedEntry } from "../git/index.ts";
import type { Deadline } from "../git/network.ts";
import { readRef } from "../git/refs.ts";
import { askGit, git, isAncestor, isCheckout } from "../git/run.ts";
import { newPathIn, type ScratchCheckout, withScratch } from "../git/scratch.ts";
import { isSparse, outsideSparseCheckout } from "../git/sparse.ts";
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
import { shellQuote, shortCommit } from "../system/words.ts";
import { editsInTheWay, findEdited } from "./local_edits.ts";
import { Overtaken } from "./prepare.ts";
import { addressChanges, fetchFromEitherAddress } from "./submodule_addresses.ts";

export interface MoveRequest {
  /** The branch's ref, or `HEAD`. */
  readonly ref: string;
  readonly to: string;
  /** For the plan's line. Without one there is no line. */
  readonly note?: string;
  /** For a sync: a tree of the files as they are. The index then follows `to` in every path, not only the changed ones. */
  readonly from?: string;
}

export interface MoveOptions {
  /** A folder that outlives the plan, for the new files. */
  readonly scratch: Path;
  readonly deadline: () => Deadline;
  readonly dryRun?: boolean;
}

export function moveNote(from: string | undefined, to: string): string {
  return `${shortCommit(from ?? null)} to ${shortCommit(to)}`;
}

/** The changes to files and links. Where one side is a submodule, it counts as absent. */
function withoutSubmodules(changes: readonly TreeChange[]): TreeChange[] {
  return changes.map(({ relative, before, after }) => ({
    relative,
    before: isSubmodule(before) ? undefined : before,
    after: isSubmodule(after) ? undefined : after,
  })).filter(({ before, after }) => before || after);
}

function asFileChange({ relative, before, after }: TreeChange): FileChange {
  return { relative, kind: !before ? "added" : after ? "changed" : "removed" };
}

function exportChanges(
  checkout: ScratchCheckout,
  commit: string,
  files: readonly TreeChange[],
): Promise<Path> {
  const odd = files.find(({ relative }) => relative.includes("\uFFFD"));
  if (odd) {
    throw new Failure(
      `the update changes ${odd.relative}, whose name is not UTF-8`,
      "take it with: dotfiler git pull --ff-only",
    );
  }
  return exportFiles(
    checkout,
    commit,
    new Map(files.flatMap(({ relative, after }) => after ? [[relative, after]] : [])),
  );
}

function ownCommits(path: Path): Failure {
  return new Failure(
    `the submodule ${path} is on a commit of its own; nothing was changed`,
    "to send that commit, run: dotfiler sync; to drop it: dotfiler git submodule update --recursive",
  );
}

/** Works out the moves of one repo and its submodules, and gathers what goes with them. */
export class Mover {
  readonly notices: Notice[] = [];
  /** Changes to git's config, which wait until the run is certain to go ahead. */
  readonly #settings: (() => Promise<unknown>)[] = [];

  constructor(private readonly top: ScratchCheckout, private readonly options: MoveOptions) {}

  /** Throws if uncommitted work is in the way. */
  move(request: MoveRequest): Promise<Move> {
    return this.#move(this.top, request);
  }

  async applySettings(): Promise<void> {
    for (const change of this.#settings) await change();
  }

  #withScratch(checkout: Checkout): ScratchCheckout {
    return withScratch(checkout, this.options.scratch, this.options);
  }

  /** With `snapshot`, the files were read a moment ago, so a difference means that somebody was quicker. */
  async #refuseEdits(
    checkout: ScratchCheckout,
    from: string | undefined,
    files: readonly TreeChange[],
    index: ReadonlyMap<string, StagedEntry>,
    { snapshot = false } = {},
  ): Promise<void> {
    const isLeftOut = ({ relative }: TreeChange): boolean =>
      !!index.get(relative)?.marks.length && inspect(child(checkout.path, relative)).kind === "absent";
    const edited = await findEdited(
      checkout,
      from,
      files.filter((change) => change.before && !isLeftOut(change)),
    );
    const staged = snapshot
      ? []
      : files.filter(({ relative, before, after }) =>
        !sameEntry(index.get(relative), before) && !sameEntry(index.get(relative), after) &&
        !isSubmodule(index.get(relative))
      );
    const paths = [...new Set([...edited, ...staged.map(({ relative }) => relative)])];
    if (paths.length === 0) return;
    if (snapshot && !paths.some((path) => index.get(path)?.marks.length)) {
      throw new Overtaken(child(checkout.path, paths[0]!));
    }
    throw editsInTheWay(checkout.path, this.top.path, paths, index);
  }

  async #move(checkout: ScratchCheckout, { ref, to, note, from: snapshot }: MoveRequest): Promise<Move> {
    const { path } = checkout;
    const from = snapshot ?? checkout.head;
    const [changes, unlikeIndex] = await Promise.all([
      treeDiff(checkout, from, to),
      snapshot ? indexDiff(checkout, to) : undefined,
    ]);
    const forIndex = unlikeIndex ?? changes;
    const incoming = changes.filter(({ after }) => after).map(({ relative }) => relative);
    const reading = readIndex(checkout, [
      ...new Set([...changes, ...forIndex].map(({ relative }) => relative)),
    ]);

    // A file that a sparse checkout leaves out gets its entry in the index, and nothing else.
    const outside = await outsideSparseCheckout(checkout, incoming);
    const isHidden = (relative: string): boolean =>
      outside.has(relative) && inspect(child(path, relative)).kind === "absent";
    const shown = changes.filter(({ relative }) => !isHidden(relative));
    const files = withoutSubmodules(shown);
    const [index, exported] = await Promise.all([
      reading,
      exportChanges(checkout, to, files),
      reading.then((index) =>
        this.#refuseEdits(checkout, from, files, index, { snapshot: snapshot !== undefined })
      ),
    ]);
    const marksFor = (relative: string): Mark[] => {
      const marks = index.get(relative)?.marks ?? [];
      if (!isSparse(checkout)) return [...marks];
      return [
        ...marks.filter((mark) => mark !== "skip-worktree"),
        ...isHidden(relative) ? ["skip-worktree" as const] : [],
      ];
    };
    const entries = forIndex.map(({ relative, after }) => {
      const present = index.get(relative);
      return [relative, entryText(after, marksFor(relative)), entryText(present, present?.marks)] as const;
    });
    return {
      path,
      files: files.map(asFileChange),
      exported,
      git: { ref: { path, ref, before: await readRef(path, ref), after: to }, note, index: entries },
      ...await this.#submodules(path, checkout, { from, to }, shown),
    };
  }

  /** `outer` is where git runs for the checkout at `path`: its git folder, while it has no files yet. */
  async #submodules(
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
    if (head && head !== recorded && !await isAncestor(path, head, to)) throw ownCommits(path);
    return [await this.#move(this.#withScratch(checkout), { ref: "HEAD", to, note: moveNote(head, to) })];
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
      ...await this.#submodules(path, checkout, { to }, changes),
    };
  }

  async #leaving(path: Path, recorded: string): Promise<Move> {
    const checkout = this.#withScratch(await openCheckout(path));
    const { head } = checkout;
    // One that only lags behind, as `update = none` leaves it, holds nothing of its own.
    if (head === undefined || !await isAncestor(path, head, recorded)) throw ownCommits(path);
    if (inspect(child(path, ".git")).kind !== "file") {
      throw new Failure(
        `the update removes the submodule ${path}, which holds its own git folder`,
        "run: dotfiler git submodule absorbgitdirs && dotfiler sync",
      );
    }
    await refuseUnfinished(path);
    const changes = await treeDiff(checkout, head, undefined);
    const files = withoutSubmodules(changes);
    await this.#refuseEdits(checkout, head, files, await readIndex(checkout));
    return {
      path,
      files: [...files.map(asFileChange), { relative: ".git", kind: "removed" }],
      exported: this.options.scratch,
      ...await this.#submodules(path, checkout, { from: head }, changes),
    };
  }
}

function undeclared(path: Path, relative: string): Notice {
  return {
    message: `${path} came as a submodule with no address in .gitmodules, so it stays empty`,
    hint: `if it was sent by mistake, run: dotfiler git rm -- ${shellQuote(relative)} && dotfiler sync`,
  };
}
