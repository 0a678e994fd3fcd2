import { recover } from "../apply/recover.ts";
import { repoHolding } from "../plan/location.ts";
import type { Notice } from "../source/entry.ts";
import { makePrivateFolder, writeLines } from "../system/durable.ts";
import { lock } from "../system/lock.ts";
import { child, parent } from "../system/path.ts";
import type { Context } from "./context.ts";

/** Runs `work` as the only changing command on this home, after rolling back a run that was killed. */
export async function exclusively<T>(
  context: Context,
  warn: (notice: Notice) => void,
  work: () => T | Promise<T>,
): Promise<T> {
  const { store } = context;
  makePrivateFolder(store.folder, parent(store.folder));
  using _lock = await lock(store.lock, () => warn({ message: "waiting for another dotfiler to finish" }));
  // A linked folder can put the state inside a repo, and backups must never be committed.
  if (repoHolding(context, store.folder)) writeLines(child(store.folder, ".gitignore"), ["*"]);
  for (const notice of await recover(store)) warn(notice);
  return await work();
}
