/** Joining two lines of history: by a merge commit, or by making one side's commits again on top of the other. */
import { type Commit, makeCommit, mergeBases, treeOf } from "../git/commits.ts";
import type { Deadline } from "../git/network.ts";
import { isAncestor } from "../git/run.ts";
import type { ScratchCheckout } from "../git/scratch.ts";
import type { Path } from "../system/path.ts";
import type { Clash, Resolution, ResolveClash, Side } from "./clash.ts";
import { mergeTrees } from "./merge_trees.ts";
import { StoredFiles } from "./stored_files.ts";

export interface MergerOptions {
  readonly identity: Path;
  readonly sign: boolean;
  readonly deadline: () => Deadline;
  /** An answer for each clash, in order. It throws if there is nobody to ask. */
  readonly ask: (clashes: readonly Clash[]) => Promise<readonly Resolution[]>;
  /** By the clash's key. It outlives a merger, so that a run which starts over does not ask again. */
  readonly answers: Map<string, Resolution>;
}

type Trees = Parameters<typeof mergeTrees>[1];

export class Merger {
  /** The side that was chosen for each file that was asked about. An edited text counts as mine. */
  readonly #chosen = new Map<string, Side>();

  constructor(private readonly checkout: ScratchCheckout, private readonly options: MergerOptions) {}

  #merge(trees: Trees, settle: ResolveClash): Promise<string> {
    const { checkout, options: { identity, deadline } } = this;
    return mergeTrees({ checkout, files: new StoredFiles(checkout, identity), settle, deadline }, trees);
  }

  /** Merges once to find the clashes, asks about them together, and merges again with the answers. */
  async #mergeAsking(trees: Trees): Promise<string> {
    const { answers, ask } = this.options;
    while (true) {
      const open: Clash[] = [];
      const tree = await this.#merge(trees, (clash) => {
        const answer = answers.get(clash.key);
        if (answer === undefined) open.push(clash);
        else this.#chosen.set(clash.relative, answer === "theirs" ? "theirs" : "mine");
        return answer ?? "mine";
      });
      if (open.length === 0) return tree;
      const given = await ask(open);
      open.forEach(({ key }, index) => answers.set(key, given[index]!));
    }
  }

  /** Histories that were merged crosswise have several common ancestors. Their own merge stands for them. */
  async #commonTree(mine: string, theirs: string): Promise<string | undefined> {
    const [first, ...others] = await mergeBases(this.checkout, mine, theirs);
    let tree = first;
    for (const other of others) {
      tree = await this.#merge(
        { base: await this.#commonTree(first!, other), mine: tree!, theirs: other },
        () => "mine",
      );
    }
    return tree;
  }

  async merge(mine: string, theirs: string, theirName: string): Promise<string> {
    const { checkout } = this;
    if (await isAncestor(checkout, theirs, mine)) return mine;
    if (await isAncestor(checkout, mine, theirs)) return theirs;
    const base = await this.#commonTree(mine, theirs);
    const tree = await this.#mergeAsking({ base, mine: await treeOf(checkout, mine), theirs });
    const from = { message: `Merge ${theirName}` };
    return (await makeCommit(checkout, { tree, parents: [mine, theirs], from, sign: this.options.sign })).id;
  }

  /**
   * Makes `commits` again on top of `onto`, and returns the last. Only the end result is asked about, so a file is
   * one question however many commits touch it. A commit whose change is there already is dropped.
   */
  async replay(commits: readonly Commit[], base: string | undefined, onto: string): Promise<string> {
    const { checkout } = this;
    const last = commits.at(-1)!;
    const [endResult, ontoTree] = await Promise.all([
      this.#mergeAsking({ base, mine: last.tree, theirs: onto }),
      treeOf(checkout, onto),
    ]);
    let top = { id: onto, tree: ontoTree };
    for (const commit of commits) {
      const [parent, ...mergedIn] = commit.parents;
      const tree = commit === last ? endResult : await this.#merge(
        { base: parent, mine: commit.tree, theirs: top.tree },
        // A clash that a later commit clears up must not take their lines out meanwhile.
        ({ relative }) => this.#chosen.get(relative) ?? "theirs",
      );
      if (tree === top.tree && mergedIn.length === 0) {
        const wasEmpty = parent !== undefined && commit.tree === await treeOf(checkout, parent);
        // One that was made empty on purpose stays.
        if (!wasEmpty) continue;
      }
      const parents = [top.id, ...mergedIn];
      top = await makeCommit(checkout, {
        tree,
        parents,
        from: commit.from ?? { commit: commit.id },
        sign: this.options.sign,
      });
    }
    return top.id;
  }
}
