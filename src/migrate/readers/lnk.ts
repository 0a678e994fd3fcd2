/** lnk: a source folder mirrors the home, less what its `.lnkignore` names. */
import { patternsOf } from "../../source/rules.ts";
import { baseName, child, type Path } from "../../system/path.ts";
import { Description } from "../description.ts";
import type { OldRepo, Reader } from "../reader.ts";
import { configAmong, isFile, patternLines } from "../shared/files.ts";
import { dottedIn, homeLikeFolders, plainFolders } from "../shared/looks.ts";
import { ignoreRules } from "../shared/patterns.ts";
import { letFirstWin } from "../shared/precedence.ts";
import { survey } from "../shared/survey.ts";

const IGNORE_FILE = ".lnkignore";
const BUILT_IN = [
  ".gitignore",
  ".DS_Store",
  "*.swp",
  "*.tmp",
  "README*",
  "LICENSE*",
  "CHANGELOG*",
  IGNORE_FILE,
];

/** The repo itself, or the folders in it that were each given to `lnk create`. */
function sourcesOf({ disk, folder }: OldRepo): Path[] {
  const hasList = (path: Path): boolean => isFile(disk, child(path, IGNORE_FILE));
  const homeLike = homeLikeFolders(disk, folder);
  const nested = plainFolders(disk, folder).filter((name) =>
    homeLike.includes(name) || hasList(child(folder, name))
  )
    .map((name) => child(folder, name));
  const isFlat = dottedIn(disk, folder).length > 0 && (hasList(folder) || !nested.some(hasList));
  return isFlat || nested.length === 0 ? [folder] : nested;
}

function read(oldRepo: OldRepo): Description {
  const { disk, folder, home } = oldRepo;
  const description = new Description(folder, home);
  const sources = sourcesOf(oldRepo);
  const contenders = sources.map((source) => {
    const file = [source, folder].map((path) => child(path, IGNORE_FILE)).find((path) => isFile(disk, path));
    const patterns = [...BUILT_IN, ...file ? patternLines(disk, file) : []];
    const rules = patternsOf(patterns, IGNORE_FILE)!;
    const items = survey(disk, description, {
      source,
      targetOf: (relative) => child(home, relative),
      fateOf: (relative, kind) =>
        baseName(relative) === ".git" || rules.matches(relative, kind === "folder") ? "skip" : "place",
    });
    const name = description.addPackage(source === folder ? "dotfiles" : baseName(source), {
      source: description.source(source),
      ignore: ignoreRules(disk, description, source, items, patterns),
    }, `ignore starts with lnk's own list${file ? `, then has that of ${IGNORE_FILE}` : ""}.`);
    return { name, items };
  });
  letFirstWin(description, contenders);
  const unread = sources.includes(folder) ? [] : plainFolders(disk, folder);
  for (const name of unread.filter((name) => !sources.includes(child(folder, name)))) {
    description.omit(folder, name, "it has no dotfiles, so it is not taken for a source folder");
  }
  const older = configAmong(oldRepo, [".lnkconfig", ".lnk.json"]);
  if (older) {
    description.omit(older.path, "every setting", "dotfiler does not read this config of earlier versions");
  }
  return description;
}

export const lnk: Reader = {
  name: "lnk",
  looksFor: IGNORE_FILE,
  detect: (oldRepo) =>
    configAmong(oldRepo, [
      IGNORE_FILE,
      ...plainFolders(oldRepo.disk, oldRepo.folder).map((name) => `${name}/${IGNORE_FILE}`),
    ]),
  claims: (_, file) => baseName(file) === IGNORE_FILE,
  read,
};
