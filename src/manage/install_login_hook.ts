/** `hook install` and `hook remove`. The shell is asked before the lock is taken, since its files may call dotfiler. */
import {
  addRcLine,
  hasRcLine,
  readRc,
  readRcOrNothing,
  removeRcLine,
  withoutRcLine,
} from "../login/rc_line.ts";
import type { Shell } from "../login/shells.ts";
import { isBashProfile } from "../login/startup_files.ts";
import { readSourceLine } from "../login/zsh_tool_lines.ts";
import type { Draft } from "../plan/draft.ts";
import { follow } from "../system/disk.ts";
import { Failure, Misuse } from "../system/errors.ts";
import { baseName, child, parent, type Path } from "../system/path.ts";
import { RealDisk } from "../system/real_disk.ts";
import type { Context } from "./context.ts";
import { rememberRepo } from "./init.ts";
import { dotfilesMayMoveData, planLoginHookFiles, setsDataHome } from "./login_hook_files.ts";
import type { Planner } from "./planner.ts";
import { unpack } from "./unpack.ts";

function requireRealHome({ home, machinePaths }: Context): void {
  if (home === machinePaths.userHome) return;
  throw new Misuse("the login hook belongs to the real home", "leave out --link-dest, or set HOME");
}

/** After the home has been renamed, a write through its links would make the old home anew. */
function requireLiveLink(draft: Draft, rc: Path): void {
  const real = follow(draft, rc);
  const link = draft.node(child(follow(draft, parent(rc)), baseName(rc)));
  if (link.kind !== "link" || draft.node(parent(real)).kind === "folder") return;
  throw new Failure(
    `${rc} is a link to ${real}, whose folder is not there`,
    draft.record.has(rc) ? "mend it first; run: dotfiler setup -u" : "mend or remove the link first",
  );
}

/** The file to edit. Where the rc file is our copy, a template's output or has our block, that is its source. */
function rcSource(draft: Draft, rc: Path): Path {
  const recorded = draft.record.get(rc);
  if (recorded === undefined || recorded.kind === "link" || recorded.kind === "folder") return rc;
  if ("once" in recorded && recorded.once) return rc;
  if (!recorded.secret) return recorded.source;
  draft.notice({
    message: `${rc} is a secret, so only this machine's is edited`,
    hint: "to share the edit: dotfiler ingest --changed",
  });
  return rc;
}

export async function editRc(
  context: Context,
  draft: Draft,
  rc: Path,
  edit: (file: Path) => void,
): Promise<void> {
  const file = rcSource(draft, rc);
  edit(file);
  if (file !== rc && draft.touched(file)) await unpack(context, { paths: [rc] })(draft);
}

export async function addLoginHook(context: Context, shell: Shell): Promise<Planner> {
  requireRealHome(context);
  const { lines } = shell;
  const starts = await shell.files.starts(new RealDisk(), context.machinePaths);
  const files = [...new Set(starts.map(({ file }) => file))];
  return async (draft) => {
    await rememberRepo(context)(draft);
    for (const { doubt } of starts) {
      if (doubt) {
        draft.notice({ message: doubt, hint: "in zsh, run: ZDOTDIR=$ZDOTDIR dotfiler hook install zsh" });
      }
    }
    // The files are shared with machines that may not know the longer line yet, so the former one stays if it serves.
    const renew = dotfilesMayMoveData(context, draft, files) || setsDataHome(context, draft, files);
    for (const rc of files) {
      requireLiveLink(draft, rc);
      if (!renew && hasRcLine(draft, rc, lines)) continue;
      const line = isBashProfile(rc) ? lines.profile! : lines.rc;
      await editRc(context, draft, rc, (file) => addRcLine(draft, file, lines, line));
    }
    planLoginHookFiles(context, draft, { installedIn: files });
  };
}

/** Every file that may hold the line, whether or not the shell still reads it. */
export async function filesToSearch({ machinePaths }: Context, { files }: Shell): Promise<Path[]> {
  const moved = files.canMove ? await files.starts(new RealDisk(), machinePaths) : [];
  return [...new Set([...files.usual(machinePaths), ...moved.map(({ file }) => file)])];
}

/** Whether `rc` is the `.profile` that was made for the line. No shell misses an empty one, unlike the other files. */
function wasMadeForLine({ home }: Context, draft: Draft, rc: Path, { lines }: Shell): boolean {
  return rc === child(home, ".profile") && draft.node(rc).kind === "file" && !draft.record.has(rc) &&
    withoutRcLine(readRc(draft, rc), lines) === "";
}

async function planRemoval(context: Context, draft: Draft, rc: Path, shell: Shell): Promise<void> {
  const { lines } = shell;
  const recorded = draft.record.get(rc);
  const isInSource = recorded !== undefined && recorded.kind !== "folder" &&
    hasRcLine(draft, recorded.source, lines);
  if (!isInSource && !hasRcLine(draft, rc, lines)) return;
  requireLiveLink(draft, rc);
  if (wasMadeForLine(context, draft, rc, shell)) {
    draft.act({ verb: "remove", path: rc, note: "it held only the login hook" });
    draft.remove(rc);
  } else await editRc(context, draft, rc, (file) => removeRcLine(draft, file, lines));
}

export async function removeLoginHooks(context: Context, shells: readonly Shell[]): Promise<Planner> {
  requireRealHome(context);
  const found = await Promise.all(
    shells.map(async (shell) => ({ shell, files: await filesToSearch(context, shell) })),
  );
  return async (draft) => {
    for (const { shell, files } of found) {
      for (const rc of files) {
        await planRemoval(context, draft, rc, shell);
        const oldLine = readRcOrNothing(draft, rc).split("\n").findIndex((line) =>
          readSourceLine(line)?.what === "check_update"
        );
        if (oldLine < 0) continue;
        draft.notice({
          message: `${rc}:${oldLine + 1} is the zsh tool's line, which loads the hook too`,
          hint: "remove that line yourself",
        });
      }
    }
  };
}
