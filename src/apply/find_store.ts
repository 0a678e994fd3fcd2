/** Finding a home's state again after `XDG_STATE_HOME` has changed, or the home has been renamed. */
import { gitDirOf } from "../git/refs.ts";
import { isCheckout } from "../git/run.ts";
import { type Disk, follow, nodeBehind, tryFollow } from "../system/disk.ts";
import { writeLines } from "../system/durable.ts";
import { unlessFailure } from "../system/errors.ts";
import { readOrEmpty } from "../system/machine.ts";
import type { MachinePaths } from "../system/machine_paths.ts";
import { abbreviate, child, expand, isWithin, parent, type Path, rebase } from "../system/path.ts";
import { listRuns, loadRun } from "./history.ts";
import { loadRecord, storesIn } from "./record_file.ts";
import { type Store, storeAt, storeFor } from "./store.ts";

/** A file in the repo's git folder. It names the state folder for a command that runs without the variable, as from cron. */
function pointerIn(repo: Path): Path {
  return child(gitDirOf(repo), "dotfiler-state");
}

function readPointer(repo: Path, userHome: Path): Path | undefined {
  const text = isCheckout(repo) ? readOrEmpty(pointerIn(repo)).replace(/\n$/, "") : "";
  return /^~?\//.test(text) ? expand(userHome, userHome, text) : undefined;
}

export function leavePointer(store: Store, { usualState, userHome }: MachinePaths, repo: Path): void {
  const state = parent(store.folder);
  if (state === usualState || !isCheckout(repo) || readPointer(repo, userHome) === state) return;
  // A repo that cannot be written goes without.
  unlessFailure(() =>
    writeLines(pointerIn(repo), [abbreviate(userHome, state)], { locked: false, synced: false })
  );
}

/** What the runs of a home have placed, for one where nothing is placed now. */
function placedInThePast(store: Store): IteratorObject<{ repo: Path }> {
  return listRuns(store).values().filter(({ state }) => state === "done" || state === "undone")
    .flatMap(({ id }) => loadRun(store, id).actions)
    .flatMap(({ records }) => records.flatMap(({ after }) => after && after.kind !== "folder" ? after : []));
}

/** Whether `other`, the store of a home at another path, is really that of `home`. */
function wasRenamedTo(home: Path, other: Store, repos: readonly Path[], disk: Disk): boolean {
  const isLeft = nodeBehind(disk, other.home).kind === "absent" || tryFollow(disk, other.home) === home;
  const entries = [...loadRecord(other).record].filter(([target]) => isWithin(other.home, target));
  const cameAlong = ({ repo }: { repo: Path }): boolean =>
    isWithin(other.home, repo) && repos.includes(rebase(repo, other.home, home));
  if (isLeft && entries.every(([, { kind }]) => kind === "folder")) {
    return placedInThePast(other).some(cameAlong);
  }
  // A home that is only away, on a drive that is not plugged in, has left no trace in this one.
  return entries.some(([target, recorded]) => {
    if (recorded.kind === "folder") return false;
    if (!cameAlong(recorded) && !(isLeft && repos.includes(recorded.repo))) return false;
    const here = rebase(target, other.home, home);
    const node = disk.node(here);
    if (recorded.kind === "part") return node.kind === "file" && cameAlong(recorded);
    return recorded.kind === "link"
      ? node.kind === "link" && node.to === recorded.to
      : node.kind === "file" && disk.digest(here) === recorded.digest;
  });
}

/** The store that this home has been using, or else a new one where the variable says. It writes nothing. */
export function findStore(disk: Disk, machinePaths: MachinePaths, home: Path, repos: readonly Path[]): Store {
  const usual = storeFor(machinePaths.state, home);
  if (disk.node(usual.folder).kind !== "absent") return usual;

  const candidates = [
    machinePaths.state,
    machinePaths.usualState,
    ...repos.flatMap((repo) => readPointer(repo, machinePaths.userHome) ?? []),
  ];
  for (const candidate of new Set(candidates)) {
    // One that cannot be read is not ours.
    const found = unlessFailure(() => {
      const state = follow(disk, candidate);
      const own = storeFor(state, home);
      if (disk.node(own.folder).kind === "folder") return own;
      const former = storesIn(state).find((other) =>
        other.home === home || wasRenamedTo(home, other, repos, disk)
      );
      return former && storeAt(former.folder, home, former.firstHome);
    });
    if (found) return found;
  }
  return usual;
}
