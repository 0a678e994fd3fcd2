/** GNU Stow and nistow: each folder of the repo is a package that mirrors the target. */
import { literalPattern } from "../../../source/rules.ts";
import { type Disk, tryFollow } from "../../../system/disk.ts";
import { baseName, child, type Path } from "../../../system/path.ts";
import { Description } from "../../description.ts";
import type { OldRepo, Reader, Sign } from "../../reader.ts";
import { childrenOf, configAmong, isFile, isFolder } from "../../shared/files.ts";
import { dottedIn, homeLikeFolders, isLinkTo, looksLikeHome, plainFolders } from "../../shared/looks.ts";
import { ignoreRules, inUse } from "../../shared/patterns.ts";
import { letFirstWin } from "../../shared/precedence.ts";
import { type Package, type Stowing, surveyAll } from "./folding.ts";
import { DEFAULT_RULES, LOCAL_IGNORE, optionRules, readIgnoreList, type StowRule } from "./ignore.ts";
import { readStowOptions } from "./options.ts";
import { isOnePackage, isStowed, stowDir, stowTarget, usualDir, withDots } from "./folders.ts";

/** Folders that people keep beside their packages. */
const NO_PACKAGE = /^(docs?|screenshots?|images?|img|assets|scripts?|tests?|install|setup)$/i;

/** The names without a dot that a home is likely to have at its top. */
const USUAL_IN_A_HOME =
  /^(bin|Applications|Desktop|Documents|Downloads|Library|Music|Pictures|Templates|Videos)$/;

function detect(oldRepo: OldRepo): Sign | undefined {
  const { disk, folder } = oldRepo;
  const dir = usualDir(oldRepo);
  const own = configAmong(oldRepo, [".stowrc", LOCAL_IGNORE]) ??
    configAmong(
      { ...oldRepo, folder: dir },
      plainFolders(disk, dir).map((name) => `${name}/${LOCAL_IGNORE}`),
    );
  if (own) return own;
  const names = childrenOf(disk, folder).map(({ name }) => name);
  if (names.some((name) => /^(\.chezmoi|dot_)/.test(name))) return undefined;
  const dotted = dottedIn(disk, folder);
  const layout: Sign = { path: folder, kind: "layout" };
  if (looksLikeHome(disk, folder)) {
    return dotted.some((name) => name.startsWith("dot-")) ? layout : undefined;
  }
  const packages = homeLikeFolders(disk, dir);
  // A lone home/, or HOME/ beside ROOT/, is another tool's layout.
  const others = packages.filter((name) => name.toLowerCase() !== "home" && name !== "ROOT");
  const fits = others.length > 0 && packages.length >= dotted.length &&
    packages.some((name) => looksLikeHome(disk, child(dir, name)));
  return fits ? layout : undefined;
}

/** Stow takes `--dotfiles` from the command line too, so the names may be the only sign of it. */
function usesDotNames(disk: Disk, sources: readonly Path[], target: Path): boolean {
  const named = sources.flatMap((source) =>
    childrenOf(disk, source).filter(({ name }) => withDots(name) !== name).map(({ name }) => ({
      source,
      name,
    }))
  );
  return named.length > 0 &&
    !named.some(({ source, name }) => isLinkTo(disk, child(target, name), child(source, name)));
}

function packagesOf({ disk, description, options, target, dotfiles }: Stowing, sources: Path[]): Package[] {
  const globalFile = child(description.home, ".stow-global-ignore");
  const listIn = (file: Path): StowRule[] | undefined =>
    isFile(disk, file) ? readIgnoreList(disk, description, file) : undefined;
  const [global, fromOptions] = [listIn(globalFile), optionRules(description, options.ignore)];
  const stowed = sources.filter((source) => isStowed(disk, source, target, dotfiles ? withDots : String));
  const hasDotfiles = (source: Path): boolean => dottedIn(disk, source).length > 0;
  const isForHome = target === description.home && sources.some(hasDotfiles);
  const whyOff = (source: Path): string | undefined => {
    if (stowed.length > 0) return stowed.includes(source) ? undefined : "it is not stowed in this home";
    const names = childrenOf(disk, source).map(({ name }) => name)
      .filter((name) => !DEFAULT_RULES.some((rule) => rule.matches(name)));
    // Only the command line said which folders are packages, so the rest is a guess.
    if (sources.length === 1 || hasDotfiles(source) || names.some((name) => USUAL_IN_A_HOME.test(name))) {
      return undefined;
    }
    if (NO_PACKAGE.test(baseName(source))) return "it does not look like a package";
    return isForHome && names.length > 0 && !names.some((name) => name.startsWith("."))
      ? `it has no dotfiles, and as a package it would give ~/${names[0]}`
      : undefined;
  };
  return sources.map((source) => {
    const list = listIn(child(source, LOCAL_IGNORE)) ?? global;
    return {
      source,
      rules: [...list ?? [], ...fromOptions],
      defaults: list ? [] : DEFAULT_RULES,
      off: whyOff(source),
    };
  });
}

function sourcesIn(oldRepo: OldRepo, description: Description, dir: Path, target: Path): Path[] {
  const { disk } = oldRepo;
  if (isOnePackage(oldRepo, dir, target)) return [dir];
  if (isFile(disk, child(dir, LOCAL_IGNORE))) {
    description.omit(
      child(dir, LOCAL_IGNORE),
      "every line",
      "stow reads it only for `stow .`, not for packages",
    );
  }
  for (const { name, kind } of childrenOf(disk, dir)) {
    if (kind === "link" && !name.startsWith(".") && isFolder(disk, child(dir, name))) {
      description.omit(dir, name, "a link to a folder is not made a package");
    }
  }
  for (const name of dottedIn(disk, dir)) description.omit(dir, name, "it is in no package");
  return plainFolders(disk, dir).map((name) => child(dir, name));
}

function read(oldRepo: OldRepo, file: Path | undefined): Description {
  const { disk, folder, home } = oldRepo;
  const description = new Description(folder, home);
  const stowrc = file && baseName(file) !== LOCAL_IGNORE ? file : child(folder, ".stowrc");
  const files = new Map(
    [child(home, ".stowrc"), stowrc].filter((path) => isFile(disk, path))
      .map((path) => [tryFollow(disk, path), path]),
  );
  const options = readStowOptions(disk, description, [...files.values()]);
  const dir = stowDir(oldRepo, description, options.dir.at(-1));
  const [named, targetText] = stowTarget(oldRepo, description, dir, options.target.at(-1));
  const target = tryFollow(disk, named) ?? named;
  const sources = sourcesIn(oldRepo, description, dir, target);
  const dotfiles = options.dotfiles || usesDotNames(disk, sources, target);
  const stowing = { disk, description, options, target, dotfiles };
  const packages = packagesOf(stowing, sources);

  const contenders = surveyAll(stowing, packages).map((items, index) => {
    const { source, rules, defaults, off } = packages[index]!;
    const patternsIn = (list: readonly StowRule[]): string[] => list.flatMap(({ pattern }) => pattern ?? []);
    const skipped = items.filter(({ fate }) => fate === "skip");
    const patterns = [...inUse(patternsIn(defaults), skipped), ...patternsIn(rules)];
    const folded = items.filter((item) => item.fate === "all" && isLinkTo(disk, item.target, item.source));
    const name = description.addPackage(
      baseName(source),
      {
        source: description.source(source),
        target: targetText === "~" ? undefined : targetText,
        enabled: off ? false : undefined,
        dot_prefix: dotfiles ? "dot-" : undefined,
        link_dirs: folded.map(({ relative }) => literalPattern(relative)),
        ignore: ignoreRules(disk, description, source, items, patterns),
      },
      off ? `Switched off: ${off}.` : folded.length > 0 ? "link_dirs are the folders that stow folded." : "",
    );
    if (off) {
      description.omit(
        dir,
        baseName(source),
        `${off}; to place it: dotfiler config set packages.${name} true`,
      );
    }
    // A folded folder is one link, which gives way only to a higher priority.
    return {
      name,
      off,
      items: items.map((item) => folded.includes(item) ? { ...item, isFolder: false } : item),
    };
  });
  // A package that is switched on later is meant to win.
  letFirstWin(description, contenders.toSorted((a, b) => Number(!a.off) - Number(!b.off)));
  if (sources[0] === dir) description.notes.push("The repo is read as one package, as by `stow .`.");
  if (packages.some(({ defaults }) => defaults.length > 0)) {
    description.notes.push(
      "Of stow's default ignore list, each package has the patterns that it needs today.",
    );
  }
  return description;
}

export const stow: Reader = {
  name: "stow",
  aliases: ["nistow"],
  looksFor: ".stowrc, .stow-local-ignore or folders of dotfiles",
  detect,
  claims: (_, file) => [".stowrc", LOCAL_IGNORE].includes(baseName(file)),
  read,
};
