/** DotfilesLinker: dotfiles at the top and `HOME/` go to the home, and `ROOT/` to the root. */
import { patternsOf } from "../../source/rules.ts";
import { baseName, below, child, type Path, ROOT } from "../../system/path.ts";
import { Description, type PackageDraft } from "../description.ts";
import type { OldRepo, Reader, Sign } from "../reader.ts";
import { childrenOf, configAmong, patternLines } from "../shared/files.ts";
import { homeLikeFolders, plainFolders } from "../shared/looks.ts";
import { ignoreRules } from "../shared/patterns.ts";
import { type Contender, letFirstWin } from "../shared/precedence.ts";
import { survey } from "../shared/survey.ts";

const IGNORE_FILE = "dotfiles_ignore";

function detect(oldRepo: OldRepo): Sign | undefined {
  const { disk, folder } = oldRepo;
  const fits = plainFolders(disk, folder).includes("HOME") &&
    homeLikeFolders(disk, folder).every((name) => name === "HOME" || name === "ROOT");
  return configAmong(oldRepo, [IGNORE_FILE]) ?? (fits ? { path: folder, kind: "layout" } : undefined);
}

/** A pattern of the repo as one of its folder `name`. None if it is about another folder. */
function within(name: string, pattern: string): string[] {
  if (name === "" || pattern.startsWith("**/") || !/\/./.test(pattern)) return [pattern];
  const rest = pattern.replace(/^\//, "");
  return rest.startsWith(`${name}/`) && rest !== `${name}/` ? [rest.slice(name.length)] : [];
}

function read({ disk, folder, home }: OldRepo, named: Path | undefined): Description {
  const description = new Description(folder, home);
  const file = named ?? child(folder, IGNORE_FILE);
  // Here two stars cross folders even when a name follows them.
  const lines = patternLines(disk, file).map((line) => line.replace(/\*\*(?=[^/*])/g, "**/*"));
  const ignored = lines.filter((line) => !line.startsWith("!"));
  const rescued = lines.filter((line) => /^!./.test(line)).map((line) => line.slice(1));
  const [ignoring, rescuing] = [patternsOf(ignored, file), patternsOf(rescued, file)];

  /** Unlike in git, a `!` line wins wherever it stands, even inside an ignored folder. */
  const isWanted = (path: Path, isFolder: boolean): boolean => {
    const relative = below(folder, path);
    if (!ignoring?.matches(relative, isFolder) || rescuing?.matches(relative, isFolder)) return true;
    return isFolder && rescuing !== undefined &&
      childrenOf(disk, path).some(({ name, kind }) => isWanted(child(path, name), kind === "folder"));
  };

  const add = (name: string, target: Path, spec: PackageDraft, comment?: string): Contender => {
    const source = child(folder, name);
    const items = survey(disk, description, {
      source,
      targetOf: (relative) => child(target, relative),
      fateOf(relative, kind) {
        const isFolder = kind === "folder";
        const isLeft = name === "" &&
          (!relative.startsWith(".") || isFolder && /^\.git[^/]*$/.test(relative));
        return !isLeft && isWanted(child(source, relative), isFolder) ? "place" : "skip";
      },
    });
    const patterns = [
      ...name === "" ? ["/*", "!/.*", "/.git*/"] : [],
      ...ignored.flatMap((pattern) => within(name, pattern)),
      ...rescued.flatMap((pattern) => within(name, pattern)).map((pattern) => `!${pattern}`),
    ];
    const ignore = ignoreRules(disk, description, source, items, patterns);
    return {
      name: description.addPackage(name || "top", { source: name || ".", ...spec, ignore }, comment),
      items,
    };
  };

  const folders = plainFolders(disk, folder);
  const contenders = folders.includes("HOME") ? [add("HOME", home, {})] : [];
  contenders.push(add("", home, {}, "The dotfiles at the top of the repo."));
  if (folders.includes("ROOT")) contenders.push(add("ROOT", ROOT, { target: "/" }));
  letFirstWin(description, contenders);
  return description;
}

export const dotfilesLinker: Reader = {
  name: "dotfileslinker",
  looksFor: `${IGNORE_FILE} or HOME/`,
  detect,
  claims: (_, file) => baseName(file) === IGNORE_FILE,
  read,
};
