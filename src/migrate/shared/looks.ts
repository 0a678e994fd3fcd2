/** What a folder looks like, for the tools that need no config. */
import { type Disk, tryFollow } from "../../system/disk.ts";
import { absolute, baseName, child, parent, type Path } from "../../system/path.ts";
import { childrenOf } from "./files.ts";

/** Dotted names that serve the repo or a project, and say nothing about a home. */
const ABOUT_THE_REPO = new RegExp(
  "^\\.(git(ignore|modules|attributes|keep|hub|hooks|lab.*|leaks.*)?|stow.*|lnk.*|nounpack|DS_Store|keep|" +
    "editorconfig|envrc|vscode|idea|devcontainer|circleci|travis.*|pre-commit.*|" +
    "(shellcheck|prettier|eslint|markdownlint|yamllint|luarc|luacheck|stylua).*)$",
);

/** Names that are seldom anywhere but at the top of a home. */
const OF_A_HOME =
  /^(\.|dot-)(config|local|ssh|gnupg|vim|emacs.*|git(config|ignore_global)|z?profile|zshenv|bash.*|X\w+|\w+rc|.+\.conf)$/;

/** The folder's names that could be dotfiles of a home. */
export function dottedIn(disk: Disk, folder: Path): string[] {
  return childrenOf(disk, folder).map(({ name }) => name).filter((name) =>
    /^(\.|dot-)./.test(name) && !ABOUT_THE_REPO.test(name)
  );
}

export function looksLikeHome(disk: Disk, folder: Path): boolean {
  return dottedIn(disk, folder).some((name) => OF_A_HOME.test(name));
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
