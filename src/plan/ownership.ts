/** What in the home is dotfiler's to take away. */
import type { Entry, Wanted } from "../source/entry.ts";
import { below, type Path } from "../system/path.ts";
import type { Draft } from "./draft.ts";
import { asPlaced, isOurs, satisfies } from "./forms.ts";
import type { PlacedEntry } from "./record.ts";
import { offLimits, siteOf } from "./site.ts";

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

/** What stands in the home for these repos: what the record has, and what is right but not adopted yet. */
export function ourEntries(draft: Draft, wanted: Wanted, repos: ReadonlySet<Path>): Map<Path, PlacedEntry> {
  const ours = new Map<Path, PlacedEntry>();
  for (const [target, placed] of draft.record) {
    if (placed.kind !== "folder" && repos.has(placed.repo)) ours.set(target, placed);
  }
  for (const entry of wanted.entries) {
    const { place } = siteOf(draft, entry.target);
    if (repos.has(entry.repo) && place !== entry.source && satisfies(draft, entry, place)) {
      ours.set(entry.target, asPlaced(draft, entry, place));
    }
  }
  return ours;
}

/** The entries that the home has only by way of the user's own link to a folder of the repo. */
export function behindFolderLinks(draft: Draft, wanted: Wanted): Entry[] {
  return wanted.entries.filter(({ target, source }) => siteOf(draft, target).place === source);
}
