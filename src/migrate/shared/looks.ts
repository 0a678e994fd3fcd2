/** What a folder looks like, for the tools that need no config. */
import { couldBeDotfile, isSurelyDotfile } from "../../source/home_names.ts";
import { type Disk, tryFollow } from "../../system/disk.ts";
import { absolute, baseName, child, parent, type Path } from "../../system/path.ts";
import { childrenOf } from "./files.ts";

/** The folder's names that could be dotfiles of a home. */
export function dottedIn(disk: Disk, folder: Path): string[] {
  return childrenOf(disk, folder).map(({ name }) => name).filter(couldBeDotfile);
}

export function looksLikeHome(disk: Disk, folder: Path): boolean {
  return dottedIn(disk, folder).some(isSurelyDotfile);
}

/** The names of the subfolders that a shell's `*` finds. */
export function plainFolders(disk: Disk, folder: Path): string[] {
  return childrenOf(disk, folder).filter(({ name, kind }) => kind === "folder" && !name.startsWith("."))
    .map(({ name }) => name);
}

/** The subfolders that hold dotfiles. */
export function homeLikeFolders(disk: Disk, folder: Path): string[] {
  return plainFolders(disk, folder).filter((name) =>
    !name.startsWith("dot-") && dottedIn(disk, child(folder, name)).length > 0
  );
}

/** Only the first step counts: a link to a link of the repo was made for that link. */
export function isLinkTo(disk: Disk, target: Path, source: Path): boolean {
  const folder = tryFollow(disk, parent(target));
  const node = folder && disk.node(child(folder, baseName(target)));
  if (node?.kind !== "link") return false;
  const to = absolute(folder!, node.to);
  return baseName(to) === baseName(source) && tryFollow(disk, parent(to)) === parent(source);
}

/** Git's files and dotfiler's own, by their path in the repo: nobody expects them in the home. */
export function goesUnsaid(inRepo: string): boolean {
  return /(^|\/)\.git$|^(dotfiler\.toml|\.nounpack)$/.test(inRepo);
}
