/** Taking away what we placed and nobody wants any more. Only the record can make a path ours. */
import type { Wanted } from "../source/entry.ts";
import { ancestors, type Path } from "../system/path.ts";
import type { Draft } from "./draft.ts";
import { removeEmptyFolders } from "./folders.ts";
import { ownedRepos, realPathIfOurs } from "./ownership.ts";
import { type Scope, scopeOf } from "./scope.ts";
import { locationOf } from "./location.ts";
import type { ManagedPath } from "./states.ts";

export function removeStale(draft: Draft, wanted: Wanted, scope: Scope): ManagedPath[] {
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
  const managedPaths: ManagedPath[] = [];
  const folders: Path[] = [];
  for (const [target, recorded] of draft.record) {
    if (recorded.kind === "folder") {
      if (!needed.has(target) && scope.touches(target)) folders.push(target);
    } else if (
      !targets.has(target) && owned.has(recorded.repo) && scope.touches(target) && !unknown.includes(target)
    ) {
      const realPath = realPathIfOurs(draft, target, recorded);
      if (realPath === undefined && draft.node(locationOf(draft, target).realPath).kind === "file") {
        draft.notice({ message: `${target} is no longer wanted, but was edited here, so it stays` });
      }
      if (realPath === undefined) draft.act({ verb: "forget", path: target, quiet: true });
      else {
        managedPaths.push({
          target,
          realPath,
          state: { kind: "stale", reason: `${recorded.source} is no longer wanted` },
        });
        draft.act({ verb: "remove", path: target, note: "stale" });
        draft.remove(realPath, { ours: true });
        wanted.hooksOf(recorded).forEach((hook) => draft.hook(hook));
      }
      draft.remember(target, undefined);
    }
  }
  removeEmptyFolders(draft, folders);
  return managedPaths;
}
