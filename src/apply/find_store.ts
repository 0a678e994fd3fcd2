/** Finding a home's state again after `XDG_STATE_HOME` has changed, or the home has been renamed. */
import { gitDirOf } from "../git/refs.ts";
import { isCheckout } from "../git/run.ts";
import { type Disk, follow, nodeBehind, tryFollow } from "../system/disk.ts";
import { writeLines } from "../system/durable.ts";
import { unlessFailure } from "../system/errors.ts";
import { readOrEmpty } from "../system/machine.ts";
import type { MachinePaths } from "../system/machine_paths.ts";
import { child, isWithin, parent, type Path, rebase } from "../system/path.ts";
import { loadRecord, storesIn } from "./record_file.ts";
import { type Store, storeAt, storeFor } from "./store.ts";

/** A file in the repo's git folder. It names the state folder for a command that runs without the variable, as from cron. */
function pointerIn(repo: Path): Path {
  return child(gitDirOf(repo), "dotfiler-state");
}

function readPointer(repo: Path): Path | undefined {
  const text = isCheckout(repo) ? readOrEmpty(pointerIn(repo)).replace(/\n$/, "") : "";
  return text.startsWith("/") ? text as Path : undefined;
}

export function leavePointer(store: Store, { usualState }: MachinePaths, repo: Path): void {
  const state = parent(store.folder);
  if (state === usualState || !isCheckout(repo) || readPointer(repo) === state) return;
  // A repo that cannot be written goes without.
  unlessFailure(() => writeLines(pointerIn(repo), [state], { locked: false, synced: false }));
}

/** Whether `other`, the store of a home at another path, is really that of `home`. */
function wasRenamedTo(home: Path, other: Store, repos: readonly Path[], disk: Disk): boolean {
  const isLeft = nodeBehind(disk, other.home).kind === "absent" || tryFollow(disk, other.home) === home;
  const entries = [...loadRecord(other).record].filter(([target]) => isWithin(other.home, target));
  // A home that is only away, on a drive that is not plugged in, has left no trace in this one.
  return entries.some(([target, recorded]) => {
    if (recorded.kind === "folder") return false;
    const repoCameAlong = isWithin(other.home, recorded.repo) &&
      repos.includes(rebase(recorded.repo, other.home, home));
    if (!repoCameAlong && !(isLeft && repos.includes(recorded.repo))) return false;
    const here = rebase(target, other.home, home);
    const node = disk.node(here);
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
    ...repos.flatMap((repo) => readPointer(repo) ?? []),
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
