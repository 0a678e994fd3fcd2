/** What happens when two entries want one path, or one wants a path inside the other. */
import type { Disk } from "../system/disk.ts";
import { Failure } from "../system/errors.ts";
import { ancestors, byText, child, type Path } from "../system/path.ts";
import { listed } from "../system/words.ts";
import { type Entry, isBareLink } from "./entry.ts";
import { isManifestLink, manifestFile } from "./layout.ts";
import { reservedName } from "./rules.ts";

/** Entries with their standing: a later repo, or a higher priority within one, ranks higher. */
export interface Ranked {
  readonly rank: readonly [layer: number, priority: number];
  readonly entries: readonly Entry[];
}

function owner(entry: Entry): string {
  return isManifestLink(entry)
    ? "[links]"
    : `${entry.package === undefined ? "the mirror" : `packages.${entry.package}`} (${entry.source})`;
}

export class Overlap extends Failure {
  constructor(message: string, hint: string, readonly entries: readonly [Entry, Entry]) {
    super(message, hint);
  }
}

function clash(a: Entry, b: Entry): Overlap {
  const manifest = manifestFile(b.repo);
  if (a.target === b.target) {
    return new Overlap(
      `${manifest}: ${owner(a)} and ${owner(b)} both want ${a.target}`,
      "give one another target, an ignore rule, or a higher priority",
      [a, b],
    );
  }
  const [outer, inner] = a.target.length < b.target.length ? [a, b] : [b, a];
  return new Overlap(
    `${manifest}: ${owner(inner)} wants ${inner.target}, inside ${outer.target}, which ${
      owner(outer)
    } places whole`,
    'give the outer one mode = "link", or the inner one another target',
    [a, b],
  );
}

/** In another tool's repo, several sources for one target must not stop the rest. That target is named, and left as it is. */
export function withoutRivals(entries: readonly Entry[]): Entry[] {
  return [...Map.groupBy(entries, ({ target }) => target).values()].map((rivals): Entry => {
    if (rivals.length === 1) return rivals[0]!;
    const message = `it has ${rivals.length} sources: ${listed(rivals.map(({ source }) => source))}`;
    return {
      ...rivals[0]!,
      form: { kind: "unavailable", message, hint: "delete all but one of them", failed: true },
    };
  });
}

/** A folder that is linked whole, as links to each thing in it. */
function opened(disk: Disk, entry: Entry): Entry[] {
  if (isBareLink(entry) || disk.node(entry.source).kind !== "folder") return [];
  return disk.list(entry.source).filter(({ name, kind }) =>
    kind !== "unnamable" && !reservedName(`./${name}`)
  ).map(({ name }): Entry => {
    const source = child(entry.source, name);
    return {
      ...entry,
      target: child(entry.target, name),
      source,
      form: { kind: "link", to: source },
      notedMode: undefined,
    };
  });
}

/** The higher rank wins, path by path. Between equals an overlap is an error. */
export function resolveOverlaps(disk: Disk, groups: readonly Ranked[]): Entry[] {
  const claimed = new Map<Path, [Entry, string]>();
  /** Folders that lead to a placed entry, with one such entry. */
  const needed = new Map<Path, [Entry, string]>();
  const highestFirst = groups.toSorted((a, b) => b.rank[0] - a.rank[0] || b.rank[1] - a.rank[1]);
  for (const { rank, entries } of highestFirst) {
    const queue = [...entries];
    for (const entry of queue) {
      const above = [...ancestors(entry.target)];
      const covering = claimed.get(entry.target) ?? above.map((folder) => claimed.get(folder)).find(Boolean);
      const [other, otherRank] = covering ?? needed.get(entry.target) ?? [];
      if (otherRank === String(rank)) throw clash(other!, entry);
      if (other && !covering) queue.push(...opened(disk, entry));
      if (other) continue;
      const claim: [Entry, string] = [entry, String(rank)];
      claimed.set(entry.target, claim);
      for (const folder of above) needed.set(folder, claim);
    }
  }
  return [...claimed.values()].map(([entry]) => entry).sort((a, b) => byText(a.target, b.target));
}
