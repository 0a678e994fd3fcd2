/** `unlink`: takes our links out of the home and leaves the repo as it is. */
import { isBareLink, type Wanted } from "../source/entry.ts";
import { ancestors, parent, type Path } from "../system/path.ts";
import type { Draft } from "./draft.ts";
import { removeEmptyFolders } from "./folders.ts";
import { asPlaced, satisfies } from "./forms.ts";
import { placeRealCopy } from "./real_copy.ts";
import type { PlacedEntry } from "./record.ts";
import type { Scope } from "./scope.ts";
import { siteOf } from "./site.ts";
import { ourPlace, ownedRepos } from "./stale.ts";
import { type Displaced, putBack } from "./undo.ts";

/** With `restore`, each link gives way to what it once displaced, or else to a real copy. */
export function planUnlink(
  draft: Draft,
  wanted: Wanted,
  scope: Scope,
  restore?: (target: Path) => Displaced | undefined,
): void {
  const owned = ownedRepos(draft, wanted);
  const entries = new Map(wanted.entries.map((entry) => [entry.target, entry]));
  const ours = new Map<Path, PlacedEntry>();
  for (const [target, placed] of draft.record) {
    if (placed.kind !== "folder" && owned.has(placed.repo)) ours.set(target, placed);
  }
  // A right link counts before it has been adopted.
  for (const entry of wanted.entries) {
    const { place } = siteOf(draft, entry.target);
    if (place === entry.source && scope.includes(entry.target)) {
      draft.notice({
        message: `${parent(entry.target)} leads into the repo through a folder link of your own, which stays`,
      });
    }
    if (satisfies(draft, entry, place)) ours.set(entry.target, asPlaced(draft, entry, place));
  }

  const vacated: Path[] = [];
  for (const [target, placed] of ours) {
    if (!scope.includes(target)) continue;
    const place = ourPlace(draft, target, placed);
    const entry = entries.get(target);
    const source = entry?.source ?? placed.source;
    const displaced = place && restore?.(target);
    if (place === undefined) draft.act({ verb: "forget", path: target, quiet: true });
    else if (displaced) {
      draft.act({ verb: "restore", path: target, note: `as it was before run ${displaced.run.id}` });
      putBack(draft, displaced, place);
    } else if (restore && (placed.kind !== "link" || (entry && isBareLink(entry)))) {
      // It owes nothing to the repo as it is.
      draft.act({ verb: "forget", path: target, note: "it stays" });
    } else if (restore && draft.node(source).kind !== "absent") {
      draft.act({ verb: "restore", path: target, note: "a copy of the repo's" });
      placeRealCopy(draft, source, place);
    } else {
      draft.act({ verb: "unlink", path: target });
      draft.remove(place, { ours: true });
      vacated.push(...ancestors(place).filter((folder) => draft.record.get(folder)?.kind === "folder"));
    }
    draft.remember(target, undefined);
  }
  removeEmptyFolders(draft, vacated);
  for (const [path, placed] of restore ? draft.record : []) {
    const run = placed.kind === "folder" && scope.touches(path) && restore!(path)?.run.id;
    if (run) {
      draft.notice({
        message: `the folder ${path} stays, so what it replaced stays in a backup`,
        hint: `see: dotfiler history ${run}`,
      });
    }
  }
}
