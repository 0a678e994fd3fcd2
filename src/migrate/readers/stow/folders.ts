/** Where stow's packages are and where they went. Most of that was said on a command line, so it is inferred. */
import { expandVariables } from "../../../source/manifest/targets.ts";
import { walk } from "../../../source/walk.ts";
import { type Disk, tryFollow } from "../../../system/disk.ts";
import {
  absolute,
  baseName,
  below,
  child,
  expand,
  isWithin,
  parent,
  type Path,
} from "../../../system/path.ts";
import { brokenConfig, type Description } from "../../description.ts";
import type { OldRepo } from "../../reader.ts";
import { isFile, isFolder } from "../../shared/files.ts";
import { dottedIn, homeLikeFolders, isLinkTo, looksLikeHome, plainFolders } from "../../shared/looks.ts";
import { LOCAL_IGNORE } from "./ignore.ts";
import type { Written } from "./options.ts";

/** A path as `--dotfiles` gives it. */
export function withDots(relative: string): string {
  return relative.replace(/(?<=^|\/)dot-(?!\.?(\/|$))/g, ".");
}

/** Whether the target has a link into the package, with its names as `spell` gives them. */
export function isStowed(
  disk: Disk,
  source: Path,
  target: Path,
  spell: (relative: string) => string = withDots,
): boolean {
  const top = tryFollow(disk, target) ?? target;
  let found = false;
  walk(disk, source, (path) => {
    const there = child(top, spell(below(source, path)));
    found ||= isLinkTo(disk, there, path) && there !== path;
    return !found && there !== path && disk.node(there).kind === "folder";
  });
  return found;
}

function expanded({ home }: OldRepo, { file, key, text }: Written): string {
  if (/^~[^/]/.test(text)) throw brokenConfig(file, `${key}: write another user's home as an absolute path`);
  return expandVariables(text, { home, userHome: home }, `${file}: ${key}`);
}

/** The folder of packages, for a repo that does not name one. */
export function usualDir({ disk, folder }: OldRepo): Path {
  const nested = ["stow", "packages"].map((name) => child(folder, name)).find((path) =>
    disk.node(path).kind === "folder" && dottedIn(disk, path).length === 0 &&
    homeLikeFolders(disk, path).length > homeLikeFolders(disk, folder).length
  );
  return nested && !looksLikeHome(disk, folder) ? nested : folder;
}

export function stowDir(oldRepo: OldRepo, description: Description, option: Written | undefined): Path {
  if (!option) return usualDir(oldRepo);
  const { disk, folder, home } = oldRepo;
  const named = expand(folder, home, expanded(oldRepo, option));
  const real = tryFollow(disk, named);
  if (real && isWithin(folder, real) && isFolder(disk, real)) return real;
  // The repo may have been cloned to another place than its config expects.
  const moved = child(folder, baseName(named));
  const dir = disk.node(moved).kind === "folder" ? moved : folder;
  description.omit(
    option.file,
    option.key,
    `it is no folder of this repo; ${below(folder, dir) || "."} is read`,
  );
  return dir;
}

/** The target, and how the manifest spells it. */
export function stowTarget(
  oldRepo: OldRepo,
  description: Description,
  dir: Path,
  option: Written | undefined,
): [Path, string] {
  const { disk, folder, home } = oldRepo;
  const spelled = (path: Path): [Path, string] => [path, description.target(path)];
  if (!option) {
    // Stow's default is the folder above, but a repo that is kept elsewhere is stowed with -t.
    const sources = [dir, ...plainFolders(disk, dir).map((name) => child(dir, name))];
    const used = [home, parent(dir), child(home, ".config")].find((target) =>
      !isWithin(folder, target) && sources.some((source) => isStowed(disk, source, target))
    );
    return spelled(used ?? home);
  }
  const text = expanded(oldRepo, option);
  let target = expand(folder, home, text);
  if (text.startsWith("..") && !isWithin(home, target)) target = absolute(child(home, "repo"), text);
  const otherHome = /^\/(?:home|Users)\/[^/]+(.*)/.exec(target);
  if (otherHome && !isWithin(home, target)) {
    description.omit(option.file, option.key, "it names another home, so this one is used");
    target = absolute(home, `.${otherHome[1]}`);
  }
  if (isWithin(folder, target)) {
    description.omit(option.file, option.key, "it is inside the repo, so the home is used");
    target = home;
  }
  return option.text.includes("XDG_")
    ? [target, description.target(option.text, { variables: true })]
    : spelled(target);
}

/** Whether the folder is itself the one package, as with `stow .`. */
export function isOnePackage({ disk, home }: OldRepo, dir: Path, target: Path): boolean {
  const folders = plainFolders(disk, dir);
  if (folders.some((name) => isStowed(disk, child(dir, name), target))) return false;
  if (isStowed(disk, dir, target)) return true;
  if (target === child(home, ".config")) {
    // As packages, programs' folders would be doubled: nvim/nvim/init.lua.
    return folders.filter((name) => isFolder(disk, child(dir, `${name}/${name}`))).length * 2 <
      folders.length;
  }
  const [dotted, packages] = [dottedIn(disk, dir).length, homeLikeFolders(disk, dir).length];
  const hasList = isFile(disk, child(dir, LOCAL_IGNORE));
  if (packages === 0) return dotted > 0 || hasList || folders.length === 0;
  return looksLikeHome(disk, dir) && (hasList || dotted >= packages);
}
