/** Taking away what we placed and nobody wants any more. Only the record can make a path ours. */
import type { Wanted } from "../source/entry.ts";
import { ancestors, type Path } from "../system/path.ts";
import type { Draft } from "./draft.ts";
import { removeEmptyFolders } from "./folders.ts";
import { ownedRepos, realPathIfOurs } from "./ownership.ts";
import { isFound, type RecordedEntry } from "./record.ts";
import { type Scope, scopeOf } from "./scope.ts";
import { locationOf } from "./location.ts";
import type { ManagedPath } from "./states.ts";

/** Returns where it stood, if there was anything of ours to remove. */
async function removeEntry(draft: Draft, target: Path, recorded: RecordedEntry): Promise<Path | undefined> {
  if (recorded.kind === "part") {
    const { removePart } = await import("./remove_part.ts");
    return await removePart(draft, recorded, {
      verb: "merge",
      path: target,
      note: "takes out what the repo no longer has",
    });
  }
  const realPath = realPathIfOurs(draft, target, recorded);
  if (realPath === undefined && draft.node(locationOf(draft, target).realPath).kind === "file") {
    draft.notice({ message: `${target} is no longer wanted, but was edited here, so it stays` });
  }
  if (realPath === undefined) draft.act({ verb: "forget", path: target, quiet: true });
  else {
    draft.act({ verb: "remove", path: target, note: "stale" });
    draft.remove(realPath, { ours: true });
  }
  draft.remember(target, undefined);
  return realPath;
}

export async function removeStale(draft: Draft, wanted: Wanted, scope: Scope): Promise<ManagedPath[]> {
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
    if (wanted.isSkipped?.(target)) continue;
    if (recorded.kind === "folder") {
      if (!needed.has(target) && scope.touches(target)) folders.push(target);
    } else if (
      !targets.has(target) && owned.has(recorded.repo) && scope.touches(target) && !unknown.includes(target)
    ) {
      const fate = wanted.fateOf?.({ ...recorded, target });
      if (fate === "kept") continue;
      if (fate === "forgotten" && (recorded.kind === "file" || isFound(recorded))) {
        draft.act({ verb: "forget", path: target, note: "no longer in the repo for this machine; it stays" });
        draft.remember(target, undefined);
        continue;
      }
      const realPath = await removeEntry(draft, target, recorded);
      if (realPath === undefined) continue;
      const reason = `${recorded.source} is no longer wanted`;
      managedPaths.push({ target, realPath, state: { kind: "stale", reason } });
      wanted.hooksOf(recorded).forEach((hook) => draft.hook(hook));
    }
  }
  removeEmptyFolders(draft, folders);
  return managedPaths;
}
