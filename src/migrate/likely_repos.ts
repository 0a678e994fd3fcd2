/** Folders that may be another tool's repo, for someone who has not named one. */
import type { Context } from "../manage/context.ts";
import { type Disk, tryFollow } from "../system/disk.ts";
import { unlessFailure } from "../system/errors.ts";
import { child, isWithin, type Path } from "../system/path.ts";
import { gitFoldersOfHome } from "./home_repo/find.ts";
import { READERS } from "./readers.ts";
import { recognise, usualFolders } from "./recognise.ts";
import { childrenOf, isFolder } from "./shared/files.ts";

/** In the home, the folders where people keep checkouts. */
const PARENTS = [
  "",
  ".config",
  "code",
  "Code",
  "src",
  "dev",
  "git",
  "repos",
  "projects",
  "Projects",
  "Documents",
];
const LIKELY_NAME = /dot-?files|^\.?(dots|stow|dotbot|dotdrop)$/i;

/** Only those that `migrate` recognises. */
export function likelyRepos(context: Context, disk: Disk): { folder: Path; tool: string }[] {
  const { cwd, userHome } = context.machinePaths;
  const named = PARENTS.flatMap((name) => {
    const folder = tryFollow(disk, child(userHome, name));
    const children = folder && unlessFailure(() => childrenOf(disk, folder));
    return (children ?? []).filter(({ name }) => LIKELY_NAME.test(name))
      .flatMap(({ name }) => tryFollow(disk, child(folder!, name)) ?? []);
  });
  const ofTools = [...usualFolders(context, disk, READERS), ...gitFoldersOfHome(disk, context.home)];
  return [...new Set([...named, ...ofTools, ...cwd ? [cwd] : []])].flatMap(
    (folder) => {
      if (isWithin(folder, context.home) || !isFolder(disk, folder)) return [];
      const match = unlessFailure(() => recognise(context, disk, undefined, folder));
      return match ? [{ folder, tool: match.reader.name }] : [];
    },
  );
}
