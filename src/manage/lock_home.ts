import { leavePointer } from "../apply/find_store.ts";
import { recover } from "../apply/recover.ts";
import { repoHolding } from "../plan/location.ts";
import type { Notice } from "../source/entry.ts";
import { makePrivateFolder, writeLines } from "../system/durable.ts";
import { lock } from "../system/lock.ts";
import { child, parent } from "../system/path.ts";
import type { Context } from "./context.ts";

export function lockHome({ store }: Context, warn: (notice: Notice) => void): Promise<Disposable> {
  makePrivateFolder(store.folder, parent(store.folder));
  return lock(store.lock, (hint) => warn({ message: "waiting for another dotfiler to finish", hint }));
}

/** Runs `work` as the only changing command on this home, after rolling back a run that was killed. */
export async function exclusively<T>(
  context: Context,
  warn: (notice: Notice) => void,
  work: () => T | Promise<T>,
): Promise<T> {
  const { store, machinePaths, repo } = context;
  using _lock = await lockHome(context, warn);
  // A linked folder can put the state inside a repo, and backups must never be committed.
  if (repoHolding(context, store.folder)) writeLines(child(store.folder, ".gitignore"), ["*"]);
  if (context.home === machinePaths.userHome) leavePointer(store, machinePaths, repo);
  for (const notice of await recover(store)) warn(notice);
  return await work();
}
