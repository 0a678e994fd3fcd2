/** `hook install` and `hook remove`. */
import type { Context } from "../manage/context.ts";
import { rememberRepo } from "../manage/init.ts";
import type { Planner } from "../manage/planner.ts";
import { Misuse } from "../system/errors.ts";
import { planLoginHookFiles } from "./hook_files.ts";
import { planRcLine } from "./rc_line.ts";
import type { Shell } from "./shells.ts";

function requireRealHome({ home, machinePaths }: Context): void {
  if (home === machinePaths.userHome) return;
  throw new Misuse("the login hook belongs to the real home", "leave out --link-dest, or set HOME");
}

export function addLoginHook(context: Context, shell: Shell): Planner {
  requireRealHome(context);
  return async (draft) => {
    await rememberRepo(context)(draft);
    await planRcLine(context, draft, shell, "add");
    planLoginHookFiles(context, draft, { always: true });
  };
}

export function removeLoginHooks(context: Context, shells: readonly Shell[]): Planner {
  requireRealHome(context);
  return async (draft) => {
    for (const shell of shells) await planRcLine(context, draft, shell, "remove");
  };
}
