/** Packages that want one path. Between equals that is an error, so the later one gets a lower priority. */
import { abbreviate, below, type Path } from "../../system/path.ts";
import { listed } from "../../system/words.ts";
import type { Description } from "../description.ts";
import type { Item } from "./survey.ts";

export interface Contender {
  /** The name that `addPackage` gave. */
  readonly name: string;
  readonly items: readonly Item[];
}

/** The contenders come in order of precedence. What an active one loses is listed. */
export function settleRivals(description: Description, contenders: readonly Contender[]): void {
  const { manifest: { packages = {} }, repo, home } = description;
  const claims = new Map<Path, [string, Item][]>();
  for (const { name, items } of contenders) {
    const spec = packages[name]!;
    const lost: [string, Item][] = [];
    for (const item of items.filter(({ fate }) => fate !== "skip")) {
      const earlier = claims.getOrInsert(item.target, []);
      for (const [rival, theirs] of earlier) {
        if (rival === name || (theirs.isFolder && item.isFolder)) continue;
        spec.priority = Math.min(spec.priority ?? 0, (packages[rival]!.priority ?? 0) - 1);
        if (spec.enabled !== false && packages[rival]!.enabled !== false) lost.push([rival, item]);
      }
      earlier.push([name, item]);
    }
    for (const [rival, pairs] of Map.groupBy(lost, ([rival]) => rival)) {
      description.omit(
        repo,
        listed(pairs.map(([, { source }]) => below(repo, source))),
        `the package ${rival} also gives ${
          listed(pairs.map(([, { target }]) => abbreviate(home, target)))
        }, and has the higher priority`,
      );
    }
  }
}
