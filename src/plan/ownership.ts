/** What in the home is dotfiler's to take away. */
import { type Entry, isOnce, type Wanted } from "../source/entry.ts";
import { below, type Path } from "../system/path.ts";
import type { Draft } from "./draft.ts";
import { recordFor, satisfies } from "./forms.ts";
import { locationFinder, locationOf, offLimits } from "./location.ts";
import { isOurs } from "./ours.ts";
import type { RecordedEntry } from "./record.ts";

/** Where the recorded entry stands, if it is still as we left it. */
export function realPathIfOurs(
  draft: Draft,
  target: Path,
  recorded: RecordedEntry,
  { realPath, obstacle } = locationOf(draft, target),
): Path | undefined {
  return !obstacle && !offLimits(draft.context, realPath) && isOurs(draft, recorded, realPath)
    ? realPath
    : undefined;
}

/**
 * The repos whose recorded entries this run answers for: its own, and those that they were moved from.
 * Any other repo, named in another run's `--repo-dir` or on a drive that is away, keeps its links.
 */
export function ownedRepos(draft: Draft, wanted: Wanted): Set<Path> {
  const owned = new Set([...draft.context.repos, ...draft.context.retired ?? []]);
  for (const { target, source, repo } of wanted.entries) {
    const old = draft.record.get(target);
    if (old === undefined || old.kind === "folder" || owned.has(old.repo)) continue;
    const vacated = draft.node(old.repo).kind !== "folder";
    if (vacated && below(old.repo, old.source) === below(repo, source)) owned.add(old.repo);
  }
  return owned;
}

/** What stands in the home for these repos: what the record has, and what is right but not adopted yet. */
export function ourEntries(draft: Draft, wanted: Wanted, repos: ReadonlySet<Path>): Map<Path, RecordedEntry> {
  const ours = new Map<Path, RecordedEntry>();
  for (const [target, recorded] of draft.record) {
    if (recorded.kind !== "folder" && repos.has(recorded.repo)) ours.set(target, recorded);
  }
  const locationOfNext = locationFinder(draft);
  for (const entry of wanted.entries) {
    const { realPath } = locationOfNext(entry.target);
    if (
      repos.has(entry.repo) && realPath !== entry.source && !isOnce(entry) &&
      satisfies(draft, entry, realPath)
    ) {
      ours.set(entry.target, recordFor(draft, entry, realPath));
    }
  }
  return ours;
}

/** The entries that the home has only by way of the user's own link to a folder of the repo. */
export function behindFolderLinks(draft: Draft, wanted: Wanted): Entry[] {
  const locationOfNext = locationFinder(draft);
  return wanted.entries.filter(({ target, source }) => locationOfNext(target).realPath === source);
}
