/** Git folders whose work tree is the home: yadm's, and the bare repos that people keep by hand. */
import { isGitFolder, ownSettingsOf } from "../../git/git_folder.ts";
import { type Disk, tryFollow } from "../../system/disk.ts";
import { unlessFailure } from "../../system/errors.ts";
import { absolute, child, type Path } from "../../system/path.ts";
import { childrenOf, glance, isFile } from "../shared/files.ts";

/** In the home, the folders where people keep a bare repo. */
const PARENTS = ["", ".config", ".local/share"];

/** The folder itself, or its `.git`. */
function gitFoldersAt(disk: Disk, folder: Path): Path[] {
  return [folder, child(folder, ".git")].flatMap((path) => {
    const real = unlessFailure(() => tryFollow(disk, path));
    return real && unlessFailure(() => disk.node(real).kind === "folder" && isGitFolder(disk, real))
      ? [real]
      : [];
  });
}

/** Where yadm 3, 2 and 1 keep it, in that order. */
export function yadmGitFolder(disk: Disk, home: Path): Path | undefined {
  const data = Deno.env.get("XDG_DATA_HOME");
  const folders = [
    ...data?.startsWith("/") ? [`${data}/yadm`] : [],
    ".local/share/yadm",
    ".config/yadm",
    ".yadm",
  ];
  return folders.flatMap((folder) => gitFoldersAt(disk, absolute(home, `${folder}/repo.git`)))[0];
}

export function isYadms(disk: Disk, gitFolder: Path): boolean {
  return /^\[yadm\]/m.test(glance(disk, child(gitFolder, "config")));
}

/** Undefined for a bare repo, which is given its work tree on each command line. */
export function workTreeOf(disk: Disk, gitFolder: Path): Path | undefined {
  const settings = ownSettingsOf(gitFolder);
  const named = settings.get("core.worktree");
  if (named === undefined && (settings.isOn("core.bare") || !gitFolder.endsWith("/.git"))) return undefined;
  return tryFollow(disk, absolute(gitFolder, named ?? ".."));
}

/** The git folder at a path that the user has pointed to, unless that path is an ordinary checkout. */
export function gitFolderAt(disk: Disk, home: Path, folder: Path): Path | undefined {
  return gitFoldersAt(disk, folder).find((gitFolder) =>
    !gitFolder.endsWith("/.git") || (workTreeOf(disk, gitFolder) ?? home) === home
  );
}

/** A bare repo that is only pushed to has no index. */
function bareGitFolders(disk: Disk, home: Path): Path[] {
  const folders = PARENTS.flatMap((name) => {
    const children = unlessFailure(() => childrenOf(disk, child(home, name))) ?? [];
    return children.flatMap((found) => gitFoldersAt(disk, child(child(home, name), found.name)));
  });
  return [...new Set(folders)].filter((folder) =>
    isFile(disk, child(folder, "index")) && !isYadms(disk, folder) &&
    (workTreeOf(disk, folder) ?? home) === home
  );
}

export function gitFoldersOfHome(disk: Disk, home: Path): Path[] {
  const yadms = yadmGitFolder(disk, home);
  return [...yadms ? [yadms] : [], ...bareGitFolders(disk, home)];
}
