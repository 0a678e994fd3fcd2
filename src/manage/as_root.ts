/** A run as root in a user's home, as under sudo, leaves nothing there that the user cannot read or replace. */
import { askGitNow, isCheckout } from "../git/run.ts";
import { giveNewNamesToUser, giveTreeToUser, isWorkingForUser, workForOwnersOf } from "../system/owner.ts";
import { absolute, type Path } from "../system/path.ts";
import type { Context } from "./context.ts";

/** Where programs start folders of their own, as some package managers do when they are only asked a question. */
const FOLDERS_OF_PROGRAMS = [
  ".",
  ".cache",
  ".config",
  ".local",
  ".local/bin",
  ".local/share",
  ".local/state",
];

/** The remotes that may be folders on this machine, which a push writes to. */
function localRemotes(repo: Path): Path[] {
  const listing = new TextDecoder().decode(isCheckout(repo) ? askGitNow(repo, ["remote", "-v"]) : undefined);
  return [...listing.matchAll(/\t(?:file:\/\/)?(.+) \(push\)$/gm)].map(([, address]) =>
    absolute(repo, address!)
  );
}

/** What dotfiler writes itself is given to the user as it is made. What git and other programs add follows at the exit. */
export function workForUser({ machinePaths, home, repos, store }: Context): void {
  if (isWorkingForUser()) return;
  workForOwnersOf([machinePaths.userHome, home, ...repos]);
  if (!isWorkingForUser()) return;
  addEventListener("unload", () => {
    for (const folder of FOLDERS_OF_PROGRAMS) giveNewNamesToUser(absolute(home, folder));
    const { data, cache } = machinePaths;
    for (const folder of [...repos, ...repos.flatMap(localRemotes), data, cache, store.logs]) {
      giveTreeToUser(folder);
    }
  });
}
