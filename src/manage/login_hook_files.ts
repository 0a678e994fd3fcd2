/** The hook files hold this machine's paths and settings, so that a login needs no process to learn them. */
import { type Shell, SHELLS } from "../login/shells.ts";
import type { Draft } from "../plan/draft.ts";
import { makeFolders } from "../plan/folders.ts";
import { locationOf, offLimits } from "../plan/location.ts";
import { readConfig, USUAL_FREQUENCY } from "../source/config.ts";
import { sameBytes, utf8 } from "../system/bytes.ts";
import { type Disk, nodeBehind } from "../system/disk.ts";
import { child, parent, type Path } from "../system/path.ts";
import { type Context, usualRepos } from "./context.ts";

export function hookFile({ machinePaths }: Context, shell: Shell): Path {
  return child(machinePaths.data, `check_update.${shell.name}`);
}

export function hookText(context: Context, disk: Disk, shell: Shell): string {
  const { self, machinePaths } = context;
  // Read again: the plan may be about to place or edit it.
  const config = readConfig(disk, machinePaths.configFile);
  // One run with --repo-dir does not redirect every login, unless there is no other repo.
  const [origin, repos] = usualRepos(disk, self, { ...machinePaths, cwd: machinePaths.userHome }, config);
  const repo = nodeBehind(disk, repos.at(-1)!).kind === "folder" ? repos.at(-1)! : context.repo;
  const values: Record<string, string> = {
    EXECUTABLE: self.executable,
    REPO: repo,
    PINNED_REPO: origin === "config" ? "" : repo,
    CONFIG: machinePaths.configFile,
    SELF: hookFile(context, shell),
    MODE: config.update.mode ?? "",
    FREQUENCY: String(config.update.frequency ?? USUAL_FREQUENCY),
  };
  return shell.template.replace(/@([A-Z_]+)@/g, (_, name: string) => shell.quote(values[name]!));
}

/** Keeps the hook files present and current. With `always`, they are written even if they would not differ. */
export function planLoginHookFiles(context: Context, draft: Draft, { always = false } = {}): void {
  if (context.home !== context.machinePaths.userHome) return;
  for (const shell of SHELLS) {
    const { realPath, obstacle } = locationOf(draft, hookFile(context, shell));
    const { kind } = draft.node(realPath);
    // A machine's own files do not go into a repo through a linked folder, unless they were asked for.
    if (
      obstacle || (kind !== "file" && kind !== "absent") ||
      (kind === "absent" && !always && offLimits(draft.context, realPath))
    ) continue;
    const bytes = utf8(hookText(context, draft, shell));
    if (!always && kind === "file" && sameBytes(draft.read(realPath, bytes.length + 1), bytes)) continue;
    makeFolders(draft, parent(realPath), { quiet: true });
    draft.act({ verb: "write", path: realPath, note: "login hook", quiet: true });
    draft.write(realPath, bytes, 0o644 & ~draft.context.umask);
  }
}
