/** The `dotfiles` of PyPI: each name at the repo's top is linked into the home with a dot before it. */
import { literalPattern, patternsOf } from "../../../source/rules.ts";
import { tryFollow } from "../../../system/disk.ts";
import { baseName, child, isWithin, type Path } from "../../../system/path.ts";
import { brokenConfig, Description } from "../../description.ts";
import type { OldRepo, Reader } from "../../reader.ts";
import { childrenOf, folderNamed, glance, isFile, isFolder } from "../../shared/files.ts";
import { goesUnsaid } from "../../shared/looks.ts";
import { topPattern } from "../../shared/patterns.ts";
import { type Origin, Placements } from "../../shared/placements.ts";
import { readSettings, type Settings } from "./config.ts";

const NAME = ".dotfilesrc";
/** A repo may hold the home's config as one of its dotfiles. */
const NAMES_IN_REPO = [NAME, "dotfilesrc", "_dotfilesrc"];
const USUAL_REPO = "~/Dotfiles";
const KEYS = ["repository", "prefix", "ignore", "packages", "externals"];

/** Shell scripts go by this name too. */
function isConfig({ disk }: OldRepo, file: Path): boolean {
  return /^\s*\[dotfiles\]/m.test(glance(disk, file));
}

function configInHome(oldRepo: OldRepo, repo: Path): Path | undefined {
  const file = child(oldRepo.home, NAME);
  // Not parsed here: a slip elsewhere in it should be an error, not a reason to pass it over.
  const named = /^\s*repository\s*[=:]\s*(.*?)\s*(\s;.*)?$/im.exec(glance(oldRepo.disk, file))?.[1];
  return isConfig(oldRepo, file) && folderNamed(oldRepo, named || USUAL_REPO) === repo ? file : undefined;
}

/** The repo, and its configs: the home's and then its own, which adds to it. */
function gather(oldRepo: OldRepo, file: Path | undefined): [Path, Settings[]] {
  const { disk, folder, home } = oldRepo;
  let repo = folder;
  if (file && isWithin(folder, home)) {
    const { repository = USUAL_REPO } = readSettings(disk, file);
    const named = folderNamed(oldRepo, repository);
    if (!named) throw brokenConfig(file, `repository: there is no folder ${repository}`);
    repo = named;
  } else if (file && !NAMES_IN_REPO.includes(baseName(file))) {
    repo = folderNamed(oldRepo, readSettings(disk, file).repository ?? folder) ?? folder;
  }
  const own = tryFollow(disk, child(repo, NAME));
  const others = [configInHome(oldRepo, repo), file].map((path) => path && tryFollow(disk, path));
  const files = new Set([...others.filter((path) => path !== own), own]);
  return [repo, [...files].flatMap((path) => path && isFile(disk, path) ? readSettings(disk, path) : [])];
}

function describe({ disk, home }: OldRepo, repo: Path, configs: readonly Settings[]): Description {
  const description = new Description(repo, home);
  const placements = new Placements(disk, description);
  const prefixing = configs.findLast(({ prefix }) => prefix);
  const prefix = prefixing?.prefix ?? "";
  const origin: Origin = { file: prefixing?.file ?? configs.at(-1)?.file ?? repo, key: "the repo's top" };
  const ignore = [...new Set([NAME, ...configs.flatMap(({ ignore }) => ignore)])].map(topPattern);
  const ignored = patternsOf(ignore, "ignore")!;
  const namesIn = (folder: Path): string[] =>
    childrenOf(disk, folder).map(({ name }) => name).filter((name) => !ignored.matches(name, false));
  const stem = (name: string): string => name.startsWith(prefix) ? name.slice(prefix.length) : name;
  const dotted = (name: string): string => `~/.${name.replace(/^\.+|\.+$/g, "")}`;

  const packages = new Set<string>();
  for (const { file, keys, packages: names, externals } of configs) {
    description.omitUnknown(file, "", Object.fromEntries(keys.map((key) => [key, true])), KEYS);
    for (const name of names) {
      const source = namesIn(repo).find((found) => found === name || found === prefix + name);
      if (!source || !isFolder(disk, child(repo, source))) {
        description.omit(file, `packages: ${name}`, "it is not a folder at the repo's top, or is ignored");
        continue;
      }
      if (packages.has(source)) continue;
      packages.add(source);
      const [key, target] = [`packages: ${name}`, dotted(stem(source))];
      // In a package the prefix is dropped and no dot takes its place, which no pattern can say.
      const renamed = namesIn(child(repo, source)).filter((inner) => stem(inner) && stem(inner) !== inner);
      const spec = { mode: "link-children" as const, ignore: [...ignore, ...renamed.map(literalPattern)] };
      placements.add({ file, key, name, source: `./${source}`, target, spec });
      for (const inner of renamed) {
        placements.add({
          file,
          key,
          name: stem(inner),
          source: `./${source}/${inner}`,
          target: `${target}/${stem(inner)}`,
          spec: { mode: "link-dir" },
        });
      }
    }
    for (const [name, to] of Object.entries(externals)) {
      if (configs.findLast(({ externals }) => Object.hasOwn(externals, name))!.file !== file) continue;
      placements.link({ file, key: `externals: ${name}` }, name.startsWith("/") ? name : dotted(name), to);
    }
  }

  const stray = namesIn(repo).filter((name) =>
    !packages.has(name) && !goesUnsaid(name) && (!name.startsWith(prefix) || name === prefix)
  );
  for (const name of stray) {
    description.omit(origin.file, "prefix", `${name} does not have it, and is not placed`);
  }
  placements.add({
    ...origin,
    name: "home",
    source: ".",
    target: "~",
    spec: {
      mode: "link-children",
      dot_prefix: prefix === "." ? undefined : prefix || true,
      ignore: [...ignore, ...[...packages, ...stray].map(literalPattern)],
    },
  });
  return placements.finish();
}

export const dotfilesrc: Reader = {
  name: "dotfilesrc",
  looksFor: NAME,
  usualFolders: () => [USUAL_REPO],
  detect(oldRepo) {
    const own = NAMES_IN_REPO.map((name) => child(oldRepo.folder, name));
    const path = own.find((file) => isConfig(oldRepo, file)) ?? configInHome(oldRepo, oldRepo.folder);
    return path && { path, kind: "config" };
  },
  claims: (oldRepo, file) => baseName(file) === NAME || isConfig(oldRepo, file),
  read: (oldRepo, file) => describe(oldRepo, ...gather(oldRepo, file)),
};
