/** A run as root in a user's home, as under sudo, leaves nothing there that the user cannot read or replace. */
import { giveTreeToUser, isWorkingForUser, workForOwnersOf } from "../system/owner.ts";
import type { Context } from "./context.ts";

/** What dotfiler writes itself is given to the user as it is made. What git and the modules' logs add follows at the exit. */
export function workForUser({ machinePaths, home, repos, store }: Context): void {
  if (isWorkingForUser()) return;
  workForOwnersOf([machinePaths.userHome, home, ...repos]);
  if (!isWorkingForUser()) return;
  addEventListener("unload", () => {
    for (const folder of [...repos, machinePaths.data, machinePaths.cache, store.logs]) {
      giveTreeToUser(folder);
    }
  });
}
