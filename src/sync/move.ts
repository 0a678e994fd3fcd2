/** Asks git what moving a checkout to another commit involves. The checkout's files are not touched. */
import { entryText, type Mark, readIndex } from "../git/index.ts";
import { readRef } from "../git/refs.ts";
import type { ScratchCheckout } from "../git/scratch.ts";
import { isSparse, outsideSparseCheckout } from "../git/sparse.ts";
import { findRenames, indexDiff, treeDiff } from "../git/trees.ts";
import type { Move } from "../plan/checkout.ts";
import type { Notice } from "../source/entry.ts";
import { child } from "../system/path.ts";
import { inspect } from "../system/real_disk.ts";
import { allowingForTwins } from "./case_twins.ts";
import {
  asFileChange,
  exportChanges,
  type MoveOptions,
  type MoveRequest,
  refuseEdits,
  withoutSubmodules,
} from "./move_files.ts";
import { SubmoduleMover } from "./move_submodules.ts";

/** Works out the moves of one repo and its submodules, and gathers what goes with them. */
export class Mover {
  readonly #submodules: SubmoduleMover;

  constructor(private readonly top: ScratchCheckout, options: MoveOptions) {
    this.#submodules = new SubmoduleMover(
      top.path,
      options,
      (checkout, request) => this.#move(checkout, request),
    );
  }

  get notices(): readonly Notice[] {
    return this.#submodules.notices;
  }

  /** Throws if uncommitted work is in the way. */
  move(request: MoveRequest): Promise<Move> {
    return this.#move(this.top, request);
  }

  /** Makes the changes to git's config that the moves need. Call it once the run is certain to go ahead. */
  applySettings(): Promise<void> {
    return this.#submodules.applySettings();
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
    const files = await allowingForTwins(checkout, { from, to }, withoutSubmodules(shown));
    const [index, exported] = await Promise.all([
      reading,
      exportChanges(checkout, to, files),
      reading.then((index) =>
        refuseEdits(this.top.path, checkout, from, files, index, { snapshot: snapshot !== undefined })
      ),
    ]);
    const removesMarkedFile = changes.some(({ relative, after }) =>
      !after && index.get(relative)?.marks.length
    );
    const renames = from && removesMarkedFile ? await findRenames(checkout, from, to) : [];
    const oldNames = new Map([...renames].map(([oldName, newName]) => [newName, oldName]));
    const marksFor = (relative: string): Mark[] => {
      const marks = index.get(oldNames.get(relative) ?? relative)?.marks ?? [];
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
      ...await this.#submodules.movesIn(path, checkout, { from, to }, shown),
    };
  }
}
