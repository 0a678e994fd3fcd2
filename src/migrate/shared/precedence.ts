/** The two rules by which other tools settle overlaps: the first package wins, or the last entry of a list does. */
import { abbreviate, below } from "../../system/path.ts";
import { listed } from "../../system/words.ts";
import type { Description } from "../description.ts";
import { nestedTargets, sameTargets } from "./overlaps.ts";
import { Ranking } from "./ranking.ts";
import type { Item } from "./survey.ts";

export interface Contender {
  /** The name that `addPackage` gave. */
  readonly name: string;
  readonly items: readonly Item[];
}

/** Sets the priorities, and lists what an active package loses. */
export function letFirstWin(description: Description, contenders: readonly Contender[]): void {
  const { manifest: { packages = {} }, repo, home } = description;
  const claims = contenders.flatMap(({ name, items }) =>
    items.filter(({ fate }) => fate !== "skip").map((item) => ({ ...item, owner: name }))
  );
  // Two packages can share a folder.
  const overlaps = [...sameTargets(claims)].filter(([first, second]) =>
    first.owner !== second.owner && !(first.isFolder && second.isFolder)
  );
  const ranking = new Ranking();
  for (const [winner, loser] of overlaps) ranking.prefer(winner.owner, loser.owner);
  ranking.lowerLosers(description);

  const losses = overlaps.filter((pair) => pair.every(({ owner }) => packages[owner]!.enabled !== false));
  for (const pairs of Map.groupBy(losses, ([winner, loser]) => `${winner.owner} ${loser.owner}`).values()) {
    const [winner] = pairs[0]!;
    const sources = listed(pairs.map(([, { source }]) => below(repo, source)));
    const targets = listed(pairs.map(([, { target }]) => abbreviate(home, target)));
    description.omit(
      repo,
      sources,
      `the package ${winner.owner} also gives ${targets}, and has the higher priority`,
    );
  }
}

/** One entry of a tool's list. */
export interface ListEntry {
  readonly name: string;
  /** The files, and the folders that are linked whole. */
  readonly targets: readonly string[];
  /** It leaves a target to an earlier entry. */
  readonly yields?: boolean;
}

/** Takes entries that apply together. Returns the winners and losers that contradict an earlier list. */
export function letLastWin(
  ranking: Ranking,
  entries: readonly ListEntry[],
): [winner: string, loser: string][] {
  const claims = entries.flatMap(({ name, targets, yields }) =>
    targets.map((target) => ({ owner: name, target, yields }))
  );
  const refused = new Map<string, string>();
  const prefer = (winner: string, loser: string): void => {
    if (!ranking.prefer(winner, loser)) refused.set(winner, loser);
  };
  for (const [earlier, later] of sameTargets(claims)) {
    if (later.yields) prefer(earlier.owner, later.owner);
    else prefer(later.owner, earlier.owner);
  }
  // What lies inside a linked folder wins, which opens that folder up: so both are placed.
  for (const [outer, inner] of nestedTargets(claims)) prefer(inner.owner, outer.owner);
  return [...refused];
}
