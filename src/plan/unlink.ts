/** `unlink`: takes our links out of the home and leaves the repo as it is. */
import { isBareLink, type Wanted } from "../source/entry.ts";
import { ancestors, parent, type Path, rebase } from "../system/path.ts";
import type { Draft } from "./draft.ts";
import { removeEmptyFolders } from "./folders.ts";
import { locationFinder } from "./location.ts";
import { behindFolderLinks, ourEntries, ownedRepos, realPathIfOurs } from "./ownership.ts";
import type { Step } from "./plan.ts";
import { placeRealCopy } from "./real_copy.ts";
import { isFound } from "./record.ts";
import type { Scope } from "./scope.ts";
import { backupOf, type RunBackups } from "./undo.ts";

/** With `restore`, each link gives way to what it once displaced, or else to a real copy. */
export async function planUnlink(
  draft: Draft,
  wanted: Wanted,
  scope: Scope,
  restore?: (target: Path) => Displaced | undefined,
): Promise<void> {
  const entries = new Map(wanted.entries.map((entry) => [entry.target, entry]));
  const ours = ourEntries(draft, wanted, ownedRepos(draft, wanted));
  for (const { target } of behindFolderLinks(draft, wanted).filter(({ target }) => scope.includes(target))) {
    draft.notice({
      message: `${parent(target)} leads into the repo through a folder link of your own, which stays`,
    });
  }

  const vacated: Path[] = [];
  const vacate = (path: Path): void =>
    void vacated.push(...ancestors(path).filter((folder) => draft.record.get(folder)?.kind === "folder"));
  const locationOfNext = locationFinder(draft);
  for (const [target, recorded] of ours) {
    if (!scope.includes(target) || wanted.isSkipped?.(target)) continue;
    if (recorded.kind === "part" && !restore) {
      const { removePart } = await import("./remove_part.ts");
      const file = await removePart(draft, recorded, {
        verb: "unlink",
        path: target,
        note: "dotfiler's part of it",
      });
      if (file) vacate(file);
      continue;
    }
    const realPath = realPathIfOurs(draft, target, recorded, locationOfNext(target));
    const entry = entries.get(target);
    const source = entry?.source ?? recorded.source;
    const displaced = realPath && restore?.(target);
    if (realPath === undefined) draft.act({ verb: "forget", path: target, quiet: true });
    else if (displaced) {
      draft.act({ verb: "restore", path: target, note: `as it was before run ${displaced.run.id}` });
      putBack(draft, displaced, realPath);
    } else if (restore && (recorded.kind !== "link" || (entry && isBareLink(entry)))) {
      // It owes nothing to the repo as it is.
      draft.act({ verb: "forget", path: target, note: "it stays" });
    } else if (isFound(recorded)) {
      if (!draft.record.has(target)) continue;
      draft.act({ verb: "forget", path: target, note: "it is not only dotfiler's, so it stays" });
    } else if (restore && draft.node(source).kind !== "absent") {
      draft.act({ verb: "restore", path: target, note: "a copy of the repo's" });
      placeRealCopy(draft, source, realPath);
    } else {
      draft.act({ verb: "unlink", path: target });
      draft.remove(realPath, { ours: true });
      vacate(realPath);
    }
    draft.remember(target, undefined);
  }
  removeEmptyFolders(draft, vacated);
  for (const [path, recorded] of restore ? draft.record : []) {
    const run = recorded.kind === "folder" && scope.touches(path) && restore!(path)?.run.id;
    if (run) {
      draft.notice({
        message: `the folder ${path} stays, so what it replaced stays in a backup`,
        hint: `see: dotfiler history ${run}`,
      });
    }
  }
}

/** The steps of a past run that put one of our entries over something of the user's. */
export interface Displaced {
  readonly run: RunBackups;
  readonly steps: readonly Step[];
}

/** Plans what the steps displaced back at `realPath`. The backup stays, so the run can still be undone. */
function putBack(draft: Draft, { run, steps }: Displaced, realPath: Path): void {
  const puts = steps.filter((step) => step.kind === "put").reverse();
  const top = puts[0]!.path;
  for (const step of puts) {
    const path = step.path === top ? realPath : rebase(step.path, top, realPath);
    draft.put(path, step.before, { supply: backupOf(draft, step, run), ours: true });
  }
}
