/** The hook files hold this machine's paths and settings, so that a login needs no process to learn them. */
import { hasRcLine } from "../login/rc_line.ts";
import { type Shell, SHELLS } from "../login/shells.ts";
import { setsVariable } from "../login/startup_files.ts";
import type { Draft } from "../plan/draft.ts";
import { makeFolders } from "../plan/folders.ts";
import { locationOf, offLimits } from "../plan/location.ts";
import { readConfig, USUAL_FREQUENCY } from "../source/config.ts";
import { sameBytes, utf8 } from "../system/bytes.ts";
import { type Disk, nodeBehind } from "../system/disk.ts";
import { withRealHome } from "../system/machine_paths.ts";
import { below, child, isWithin, parent, type Path } from "../system/path.ts";
import { STYLE_WORDS } from "../system/zsh_styles.ts";
import { type Context, usualRepos } from "./context.ts";
import { planStylesThatArrive } from "./moved_styles.ts";

export function hookFile(folder: Path, shell: Shell): Path {
  return child(folder, `check_update.${shell.name}`);
}

/** The hook for `folder`. Its paths start at `$HOME` where they can, so that it outlasts a renaming of the home. */
export function hookText(
  context: Context,
  disk: Disk,
  shell: Shell,
  folder = context.machinePaths.data,
): string {
  const { self, machinePaths } = context;
  const { userHome, configFile } = machinePaths;
  // Read again: the plan may be about to place or edit it.
  const config = readConfig(disk, configFile);
  // One run with --repo-dir does not redirect every login, unless there is no other repo.
  const [origin, repos] = usualRepos(disk, self, { ...machinePaths, cwd: userHome }, config);
  const repo = nodeBehind(disk, repos.at(-1)!).kind === "folder" ? repos.at(-1)! : context.repo;
  const word = (given: Path): string => {
    const path = withRealHome(userHome, given);
    return isWithin(userHome, path)
      ? `"$HOME"${shell.quote(`/${below(userHome, path)}`)}`
      : shell.quote(path);
  };
  const configHome = withRealHome(userHome, parent(parent(configFile)));
  const isConfigMoved = configHome !== child(userHome, ".config") &&
    nodeBehind(disk, configFile).kind === "file";
  const words: Record<string, string> = {
    EXECUTABLE: word(self.executable),
    REPO: word(repo),
    PINNED_REPO: origin === "config" ? "''" : word(repo),
    CONFIG: word(configFile),
    MOVED_CONFIG_HOME: isConfigMoved ? word(configHome) : "''",
    DATA_HOME: word(parent(folder)),
    SELF: word(hookFile(folder, shell)),
    STYLES: STYLE_WORDS,
    MODE: shell.quote(config.update.mode ?? ""),
    FREQUENCY: shell.quote(String(config.update.frequency ?? USUAL_FREQUENCY)),
  };
  return shell.template.replace(/@([A-Z_]+)@/g, (_, name: string) => words[name]!);
}

/** Whether one of `rcFiles`, or another startup file, gives `XDG_DATA_HOME` a value. */
export function setsDataHome({ machinePaths }: Context, disk: Disk, rcFiles: readonly Path[]): boolean {
  const usual = SHELLS.flatMap(({ files }) => files.usual(machinePaths));
  return setsVariable(disk, [...usual, ...rcFiles], "XDG_DATA_HOME");
}

/**
 * Whether our `XDG_DATA_HOME` may come from the dotfiles, so that a shell may reach the line without it. A folder outside
 * the home that no startup file names is the system's choice, which every shell has.
 */
export function dotfilesMayMoveData(context: Context, disk: Disk, rcFiles: readonly Path[]): boolean {
  const { userHome, data, usualData } = context.machinePaths;
  const folder = withRealHome(userHome, data);
  if (folder === usualData) return false;
  return isWithin(userHome, folder) || setsDataHome(context, disk, rcFiles);
}

/** Whether the hook also belongs in the usual folder, where the line looks last. */
function needsUsualFolder(context: Context, draft: Draft, installedIn: readonly Path[]): boolean {
  const { machinePaths } = context;
  if (withRealHome(machinePaths.userHome, machinePaths.data) === machinePaths.usualData) return false;
  if (SHELLS.some((shell) => nodeBehind(draft, hookFile(machinePaths.usualData, shell)).kind === "file")) {
    return true;
  }
  const isInUse = installedIn.length > 0 ||
    SHELLS.some(({ files, lines }) =>
      files.usual(machinePaths).some((file) => hasRcLine(draft, file, lines))
    );
  return isInUse && dotfilesMayMoveData(context, draft, installedIn);
}

export interface HookFileOptions {
  /** For `hook install`: the files that have the line. */
  readonly installedIn?: readonly Path[];
  /** Writes them even if they would not differ, since a hook goes by its file's age. */
  readonly always?: boolean;
}

/** Keeps the hook files present and current. */
export function planLoginHookFiles(context: Context, draft: Draft, options: HookFileOptions = {}): void {
  const { installedIn = [], always = false } = options;
  const { userHome, data, usualData } = context.machinePaths;
  if (context.home !== userHome) return;
  // First, since the files hold values of the config.
  planStylesThatArrive(context, draft);
  for (const folder of needsUsualFolder(context, draft, installedIn) ? [data, usualData] : [data]) {
    const isAskedFor = folder === data && (always || installedIn.length > 0);
    for (const shell of SHELLS) {
      const { realPath, obstacle } = locationOf(draft, hookFile(folder, shell));
      const { kind } = draft.node(realPath);
      // A machine's own files do not go into a repo through a linked folder, unless they were asked for.
      if (
        obstacle || (kind !== "file" && kind !== "absent") ||
        (kind === "absent" && !isAskedFor && offLimits(draft.context, realPath))
      ) continue;
      // One folder may be a link to the other.
      if (folder !== data && realPath === locationOf(draft, hookFile(data, shell)).realPath) continue;
      const bytes = utf8(hookText(context, draft, shell, folder));
      if (!always && kind === "file" && sameBytes(draft.read(realPath, bytes.length + 1), bytes)) continue;
      makeFolders(draft, parent(realPath), { quiet: true });
      draft.act({ verb: "write", path: realPath, note: "login hook", quiet: true });
      draft.write(realPath, bytes, 0o644 & ~draft.context.umask);
    }
  }
}
