/** rcm: names without their dots, `tag-` and `host-` folders, and settings in an rcrc. */
import { type Disk, tryFollow } from "../../../system/disk.ts";
import { unlessFailure } from "../../../system/errors.ts";
import { hostNames } from "../../../system/machine.ts";
import { baseName, below, child, expand, isWithin, parent, type Path, rebase } from "../../../system/path.ts";
import { Description } from "../../description.ts";
import type { OldRepo, Reader, Sign } from "../../reader.ts";
import { childrenOf, configAmong, isFile, isFolder } from "../../shared/files.ts";
import { homeLikeFolders, looksLikeHome, plainFolders } from "../../shared/looks.ts";
import { addHooks, HOOKS } from "./hooks.ts";
import { addRcmFolder, type Globs, type RcmFolder } from "./packages.ts";
import { type Rcrc, readRcrc } from "./rcrc.ts";

function suffixesOf(disk: Disk, dir: Path, prefix: "tag-" | "host-"): string[] {
  return childrenOf(disk, dir).filter(({ name }) =>
    name.startsWith(prefix) && isFolder(disk, child(dir, name))
  )
    .map(({ name }) => name.slice(prefix.length));
}

/** The repo's rcrc files, the one that would become this machine's first. */
function rcrcsIn({ disk, folder }: OldRepo): Path[] {
  const nested = plainFolders(disk, folder).filter((name) => /^(tag|host)-/.test(name));
  const names = [`host-${hostNames()[1]}/rcrc`, "rcrc", ".rcrc", ...nested.map((name) => `${name}/rcrc`)];
  return [...new Set(names)].map((name) => child(folder, name)).filter((path) => isFile(disk, path));
}

/** `~/.rcrc`, if it is about this repo. */
function rcrcOfHome({ disk, folder, home }: OldRepo): Path | undefined {
  const file = child(home, ".rcrc");
  if (!isFile(disk, file)) return undefined;
  if (isWithin(folder, tryFollow(disk, file)!)) return file;
  const rcrc = unlessFailure(() => readRcrc(disk, new Description(folder, home), file));
  // Reading it in earnest reports what is wrong.
  if (!rcrc) return file;
  const { DOTFILES_DIRS = ["~/.dotfiles"] } = rcrc;
  const dirs = DOTFILES_DIRS.flatMap((dir) => tryFollow(disk, expand(home, home, dir)) ?? []);
  return dirs.some((dir) => isWithin(folder, dir)) ? file : undefined;
}

function rcrcFor(oldRepo: OldRepo): Path | undefined {
  const usable = (path: Path): boolean =>
    parent(path) === oldRepo.folder || baseName(parent(path)) === `host-${hostNames()[1]}`;
  return rcrcOfHome(oldRepo) ?? rcrcsIn(oldRepo).find(usable);
}

function detect(oldRepo: OldRepo): Sign | undefined {
  const { disk, folder } = oldRepo;
  if (rcrcsIn(oldRepo).length > 0) return { path: rcrcFor(oldRepo) ?? folder, kind: "config" };
  const holdsDotfiles = (name: string): boolean => looksLikeHome(disk, child(folder, name));
  if (looksLikeHome(disk, folder) || homeLikeFolders(disk, folder).some(holdsDotfiles)) return undefined;
  const fits = rcrcOfHome(oldRepo) || plainFolders(disk, folder).some((name) => /^(tag|host)-./.test(name)) ||
    configAmong(oldRepo, Object.keys(HOOKS).map((name) => `hooks/${name}`)) ||
    Object.keys(HOOKS).some((name) => isFolder(disk, child(folder, `hooks/${name}`)));
  return fits ? { path: folder, kind: "layout" } : undefined;
}

/** The dotfiles directories that lie in the repo, in order of precedence, each with the name that the rcrc has for it. */
function dirsOf(
  { disk, folder, home }: OldRepo,
  description: Description,
  file: Path,
  rcrc: Rcrc,
): Map<Path, Path> {
  const named = (rcrc.DOTFILES_DIRS ?? []).map((word) => [word, expand(home, home, word)] as const);
  const real = (path: Path): Path => tryFollow(disk, path) ?? path;
  // The repo may have been cloned to another place than its rcrc expects.
  const expected = named.some(([, path]) => isWithin(folder, real(path)))
    ? undefined
    : named.map(([, path]) => /^.*?\/\.?dotfiles(?=\/|$)/.exec(path)?.[0] as Path | undefined)
      .find((path) => path && !isFolder(disk, path));
  const dirs = new Map<Path, Path>();
  for (const [word, path] of named) {
    const dir = real(expected && isWithin(expected, path) ? rebase(path, expected, folder) : path);
    if (isWithin(folder, dir) && isFolder(disk, dir)) dirs.set(dir, path);
    else {
      const reason = isFolder(disk, dir)
        ? "it is another repo: migrate it too, then layer it with dotfiler repo add"
        : "there is no such folder";
      description.omit(file, `DOTFILES_DIRS (${word})`, reason);
    }
  }
  return dirs.size > 0 ? dirs : new Map([[folder, folder]]);
}

function globsFor(description: Description, file: Path, rcrc: Rcrc, names: readonly Path[]): Globs {
  const { home } = description;
  // rcm splits a whole setting at its colons, and not each word: the directory is before the first, the patterns
  // after the last.
  const wordsOf = (key: "EXCLUDES" | "UNDOTTED" | "SYMLINK_DIRS"): string[] => {
    const value = (rcrc[key] ?? []).join(" ");
    const parts = value.split(":");
    const holds = parts.length === 1 || parts[0] === "*" || names.includes(expand(home, home, parts[0]!));
    if (!holds || parts.length > 2) {
      const what = holds ? "only the patterns after the last colon" : `none of it for ${baseName(names[0]!)}`;
      description.omit(
        file,
        `${key} (${value})`,
        `rcm reads this as one DIRECTORY:PATTERNS, and uses ${what}`,
      );
    }
    return holds ? parts.at(-1)!.split(" ").filter(Boolean) : [];
  };
  return {
    excludes: wordsOf("EXCLUDES"),
    undotted: wordsOf("UNDOTTED"),
    symlinkDirs: wordsOf("SYMLINK_DIRS"),
    copies: rcrc.COPY_ALWAYS ?? [],
  };
}

/** The folders of one dotfiles directory, the weakest first: itself, the tags from last to first, then the hosts. */
function foldersOf(disk: Disk, dir: Path, rcrc: Rcrc, isShared: boolean): Omit<RcmFolder, "globs">[] {
  const [active, [alias]] = [[...new Set(rcrc.TAGS)], rcrc.HOSTNAME ?? []];
  const [, actual] = hostNames();
  const tags = suffixesOf(disk, dir, "tag-");
  const ordered = [...tags.filter((tag) => !active.includes(tag)), ...active.toReversed()];
  const hostSpec = (host: string): RcmFolder["spec"] => {
    if (alias === undefined || alias === actual && !isShared) return { when: { host: [host] } };
    if (isShared) return host === alias ? {} : { enabled: false };
    return host === actual
      ? { enabled: false }
      : { when: { host: host === alias ? [host, actual] : [host] } };
  };
  return [
    {
      source: dir,
      isTop: true,
      spec: {},
      comment: "As in rcm, names get a dot, and those that have one are left out.",
    },
    ...ordered.filter((tag) => tags.includes(tag)).map((tag) => ({
      source: child(dir, `tag-${tag}`),
      isTop: false,
      spec: { tags: [tag], enabled: active.includes(tag) ? undefined : false },
      comment: active.includes(tag) ? undefined : "Switched off: it is not among TAGS.",
    })),
    ...suffixesOf(disk, dir, "host-").map((host) => ({
      source: child(dir, `host-${host}`),
      isTop: false,
      spec: hostSpec(host),
    })),
  ];
}

function read(oldRepo: OldRepo, named: Path | undefined): Description {
  const { disk, folder, home } = oldRepo;
  const description = new Description(folder, home);
  const file = named ?? rcrcFor(oldRepo);
  const rcrc = file ? readRcrc(disk, description, file) : {};
  const real = file && tryFollow(disk, file);
  for (const other of rcrcsIn(oldRepo).filter((path) => tryFollow(disk, path) !== real)) {
    description.omit(other, "every setting", "rcm reads one rcrc, and on this machine it is not this one");
  }
  const dirs = dirsOf(oldRepo, description, file ?? folder, rcrc);
  const isShared = real !== undefined && parent(real) === folder;
  const folders = [...dirs].toReversed().flatMap(([dir, name]) => {
    const globs = globsFor(description, file ?? folder, rcrc, [dir, name]);
    return foldersOf(disk, dir, rcrc, isShared).map((one) => ({ ...one, globs }));
  });
  folders.forEach((one, rank) => {
    const source = tryFollow(disk, one.source)!;
    if (isWithin(folder, source)) {
      addRcmFolder(disk, description, { ...one, source, spec: { ...one.spec, priority: rank || undefined } });
    } else description.omit(folder, below(folder, one.source), "it is a link that leads out of the repo");
  });
  for (const dir of dirs.keys()) addHooks(disk, description, dir);
  if (folders.some(({ spec }) => spec.enabled === false)) {
    description.notes.push("To place a package that is switched off: dotfiler config set packages.NAME true");
  }
  return description;
}

export const rcm: Reader = {
  name: "rcm",
  looksFor: "rcrc, ~/.rcrc, or tag- and host- folders",
  detect,
  claims: (_, file) => /^\.?rcrc$/.test(baseName(file)),
  owns: (oldRepo, file) => rcrcsIn(oldRepo).includes(file),
  read,
};
