/** New files in folders that were ingested whole: those that ingesting the folder again would take. */
import type { Draft } from "../plan/draft.ts";
import { repoHolding } from "../plan/location.ts";
import { packageChooser } from "../source/choose_package.ts";
import { destinationOf } from "../source/destination.ts";
import { NotConfig } from "../source/not_config.ts";
import { reservedName } from "../source/rules.ts";
import { findSecret } from "../source/secret_guard.ts";
import { walk } from "../source/walk.ts";
import { type Child, tryFollow } from "../system/disk.ts";
import { unlessFailure } from "../system/errors.ts";
import { MIB } from "../system/limits.ts";
import { below, byText, child, isWithin, type Path, rebase } from "../system/path.ts";
import type { Context } from "./context.ts";
import { ownFiles } from "./own_files.ts";
import type { WantedWithLayouts } from "./read_repos.ts";
import type { WholeFolder } from "./whole_folders.ts";

export interface UntrackedFile {
  readonly path: Path;
  /** The folder that was ingested whole. */
  readonly folder: Path;
}

/** For each folder. Past these it is an app's data, and looking on would slow every `status`. */
const MOST_NEW_FILES = 200;
const MOST_LOOKS = 2000;
const MOST_BYTES = MIB;

/** Whether the repos have a path already, or keep it out. */
function settledBy(
  home: Path,
  { layouts, layout, entries, isSkipped }: WantedWithLayouts,
): (target: Path, isFolder: boolean) => boolean {
  const targets = new Set(entries.map(({ target }) => target));
  const packageFor = packageChooser(layout, entries, home);
  return (target, isFolder) =>
    (!isFolder && targets.has(target)) || isSkipped?.(target) || layouts.some((layer) => {
      const name = layer === layout ? packageFor(target, isFolder) : undefined;
      const found = destinationOf(layer, home, target, isFolder, { package: name });
      if (!("message" in found)) return found.excluded || found.reserved !== undefined;
      return isWithin(home, target) && layer.rules.matches(below(home, target), isFolder);
    });
}

/** Without `wanted`, which takes time to read, the result may also have files that the repos have or exclude. */
export function findUntracked(
  context: Context,
  draft: Draft,
  folders: readonly WholeFolder[],
  wanted?: WantedWithLayouts,
): UntrackedFile[] {
  const { home } = context;
  const disk = draft.base;
  const { own, local } = ownFiles(context, draft);
  const avoided = [...own, ...local, ...context.repos];
  const found = new Map<Path, UntrackedFile>();
  let isSettled: ReturnType<typeof settledBy> | undefined;

  for (const { path: folder, isGuess } of folders) {
    const top = tryFollow(disk, folder);
    // In a folder that is linked whole, a new file is in the repo already.
    if (!top || disk.node(top).kind !== "folder" || repoHolding(context, top)) continue;
    // Only the user's own word lifts the rules against a folder such as ~/.gradle.
    const notConfig = new NotConfig(home, isGuess ? home : folder);
    let [looks, files] = [0, 0];

    const isNew = (path: Path, realPath: Path, isFolder: boolean): boolean => {
      if (avoided.some((other) => isWithin(other, realPath)) || reservedName(`./${below(folder, path)}`)) {
        return false;
      }
      if (notConfig.find(disk, path, realPath)) return false;
      if (wanted && (isSettled ??= settledBy(home, wanted))(path, isFolder)) return false;
      if (isFolder) return disk.node(child(realPath, ".git")).kind === "absent";
      const node = disk.node(realPath);
      return node.kind === "file" && node.size <= MOST_BYTES && !findSecret(path, disk.content(realPath));
    };
    const visit = (realPath: Path, kind: Child["kind"]): boolean => {
      if (kind !== "file" && kind !== "folder") return false;
      const path = rebase(realPath, top, folder);
      if (kind === "file" && draft.record.has(path)) return false;
      if (++looks > MOST_LOOKS || files >= MOST_NEW_FILES) return false;
      // What cannot be read is passed over, and must not hide what comes after it.
      const accepted = unlessFailure(() =>
        isNew(path, realPath, kind === "folder") && (kind === "file" || disk.list(realPath).length > 0)
      );
      if (accepted && kind === "file") {
        files++;
        found.set(path, { path, folder });
      }
      return accepted ?? false;
    };
    unlessFailure(() => walk(disk, top, visit));
  }
  return [...found.values()].sort((a, b) => byText(a.path, b.path));
}
