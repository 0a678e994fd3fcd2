/** Taking away what we placed and nobody wants any more. Only the record can make a path ours. */
import type { Wanted } from "../source/entry.ts";
import { ancestors, type Path } from "../system/path.ts";
import type { Draft } from "./draft.ts";
import { removeEmptyFolders } from "./folders.ts";
import { ourPlace, ownedRepos } from "./ownership.ts";
import { type Scope, scopeOf } from "./scope.ts";
import { siteOf } from "./site.ts";
import type { Finding } from "./states.ts";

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
  // What cannot be opened here may stand for a whole folder of files.
  const unknown = scopeOf(
    wanted.entries.filter(({ form }) => form.kind === "unavailable").map(({ target }) => target),
  );
  const findings: Finding[] = [];
  const folders: Path[] = [];
  for (const [target, placed] of draft.record) {
    if (placed.kind === "folder") {
      if (!needed.has(target) && scope.touches(target)) folders.push(target);
    } else if (
      !targets.has(target) && owned.has(placed.repo) && scope.touches(target) && !unknown.includes(target)
    ) {
      const place = ourPlace(draft, target, placed);
      if (place === undefined && draft.node(siteOf(draft, target).place).kind === "file") {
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
