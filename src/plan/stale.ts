/** Taking away what we placed and nobody wants any more. Only the record can make a path ours. */
import type { Wanted } from "../source/entry.ts";
import { ancestors, below, type Path } from "../system/path.ts";
import type { Draft } from "./draft.ts";
import { removeEmptyFolders } from "./folders.ts";
import { isOurs } from "./forms.ts";
import type { PlacedEntry } from "./record.ts";
import type { Scope } from "./scope.ts";
import { offLimits, siteOf } from "./site.ts";
import type { Finding } from "./states.ts";

/** Where the recorded entry stands, if it is still as we left it. */
export function ourPlace(draft: Draft, target: Path, placed: PlacedEntry): Path | undefined {
  const { place, obstacle } = siteOf(draft, target);
  return !obstacle && !offLimits(draft.ground, place) && isOurs(draft, placed, place) ? place : undefined;
}

/**
 * The repos whose recorded entries this run answers for: its own, and those that they were moved from.
 * Any other repo, named in another run's `--repo-dir` or on a drive that is away, keeps its links.
 */
export function ownedRepos(draft: Draft, wanted: Wanted): Set<Path> {
  const owned = new Set([...draft.ground.repos, ...draft.ground.retired ?? []]);
  for (const { target, source, repo } of wanted.entries) {
    const old = draft.record.get(target);
    if (old === undefined || old.kind === "folder" || owned.has(old.repo)) continue;
    const vacated = draft.node(old.repo).kind !== "folder";
    if (vacated && below(old.repo, old.source) === below(repo, source)) owned.add(old.repo);
  }
  return owned;
}

export function removeStale(draft: Draft, wanted: Wanted, scope: Scope): Finding[] {
  if (draft.record.size === 0) return [];
  const targets = new Set<Path>();
  const needed = new Set(wanted.folders.flatMap((folder) => [folder, ...ancestors(folder)]));
  for (const { target } of wanted.entries) {
    targets.add(target);
    for (const folder of ancestors(target)) {
      if (needed.has(folder)) break;
      needed.add(folder);
    }
  }

  const owned = ownedRepos(draft, wanted);
  const findings: Finding[] = [];
  const folders: Path[] = [];
  for (const [target, placed] of draft.record) {
    if (placed.kind === "folder") {
      if (!needed.has(target) && scope.touches(target)) folders.push(target);
    } else if (!targets.has(target) && owned.has(placed.repo) && scope.touches(target)) {
      const place = ourPlace(draft, target, placed);
      if (
        place === undefined && placed.kind !== "link" &&
        draft.node(siteOf(draft, target).place).kind === "file"
      ) {
        draft.notice({ message: `${target} is no longer wanted, but was edited here, so it stays` });
      }
      if (place === undefined) draft.act({ verb: "forget", path: target, quiet: true });
      else {
        findings.push({ target, place, state: "stale", reason: `${placed.source} is no longer wanted` });
        draft.act({ verb: "remove", path: target, note: "stale" });
        draft.remove(place, { ours: true });
        wanted.hooksOf(placed).forEach((hook) => draft.hook(hook));
      }
      draft.remember(target, undefined);
    }
  }
  removeEmptyFolders(draft, folders);
  return findings;
}
