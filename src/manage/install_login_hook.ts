/** `hook install` and `hook remove`. */
import { addRcLine, removeRcLine } from "../login/rc_line.ts";
import type { Shell } from "../login/shells.ts";
import { Draft } from "../plan/draft.ts";
import { Misuse } from "../system/errors.ts";
import type { Path } from "../system/path.ts";
import type { Context } from "./context.ts";
import { rememberRepo } from "./init.ts";
import { planLoginHookFiles } from "./login_hook_files.ts";
import type { Planner } from "./planner.ts";
import { unpack } from "./unpack.ts";

function requireRealHome({ home, machinePaths }: Context): void {
  if (home === machinePaths.userHome) return;
  throw new Misuse("the login hook belongs to the real home", "leave out --link-dest, or set HOME");
}

/** The file to edit. Where the rc file is our copy or a template's output, that is its source. */
function rcSource({ machinePaths }: Context, draft: Draft, shell: Shell): Path {
  const rc = shell.rcFile(machinePaths);
  const recorded = draft.record.get(rc);
  if (recorded === undefined || recorded.kind === "link" || recorded.kind === "folder") return rc;
  if (!recorded.secret) return recorded.source;
  draft.notice({
    message: `${rc} is a secret, so only this machine's is edited`,
    hint: "to share the edit: dotfiler ingest --changed",
  });
  return rc;
}

async function planRcLine(
  context: Context,
  draft: Draft,
  shell: Shell,
  edit: "add" | "remove",
): Promise<void> {
  const [file, rc] = [rcSource(context, draft, shell), shell.rcFile(context.machinePaths)];
  (edit === "add" ? addRcLine : removeRcLine)(draft, file, shell);
  if (file !== rc && draft.touched(file)) await unpack(context, { paths: [rc] })(draft);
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
