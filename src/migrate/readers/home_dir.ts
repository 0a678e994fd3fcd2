/** A repo in which the home was mounted on a folder, with a `.gitignore` that lets only the dotfiles in. */
import { Failure } from "../../system/errors.ts";
import { below, child, isWithin, type Path } from "../../system/path.ts";
import { Description } from "../description.ts";
import type { OldRepo, Reader, Sign } from "../reader.ts";
import { childrenOf, glance } from "../shared/files.ts";
import { homeLikeFolders, looksLikeHome, plainFolders } from "../shared/looks.ts";
import { ignoreRules } from "../shared/patterns.ts";
import { letFirstWin } from "../shared/precedence.ts";
import { survey } from "../shared/survey.ts";

/** The folders that `.gitignore` empties and then lets single dotfiles back into. */
function mountPoints({ disk, folder }: OldRepo): Path[] {
  const lines = glance(disk, child(folder, ".gitignore")).split("\n")
    .map((line) => line.trim().replace(/^(!?)\//, "$1"));
  const emptied = lines.flatMap((line) => /^([^!#.*][^*]*?)\/\*\*?$/.exec(line)?.[1] ?? [])
    .filter((name) => !name.includes("/.") && lines.some((line) => line.startsWith(`!${name}/.`)));
  return [...new Set(emptied)].map((name) => child(folder, name))
    .filter((path) => disk.node(path).kind === "folder" && looksLikeHome(disk, path));
}

function detect(oldRepo: OldRepo): Sign | undefined {
  const { disk, folder } = oldRepo;
  if (looksLikeHome(disk, folder)) return undefined;
  const points = mountPoints(oldRepo);
  const homeLike = homeLikeFolders(disk, folder);
  const fits = homeLike.every((name) => name === "home" || points.includes(child(folder, name))) &&
    homeLike.length + points.length > 0;
  // By its name alone, the folder gives way to rcm's tags and to a folder of stow's packages.
  const isRcms = plainFolders(disk, folder).some((name) => /^(tag|host)-./.test(name)) &&
    !looksLikeHome(disk, child(folder, "home"));
  const isStows = ["stow", "packages"].some((name) => homeLikeFolders(disk, child(folder, name)).length > 1);
  if (!fits || (points.length === 0 && (isRcms || isStows))) return undefined;
  // Such a .gitignore tells these folders from stow's packages.
  return {
    path: points[0] ?? child(folder, "home"),
    kind: points.length > 1 || !homeLike.includes("home") ? "config" : "layout",
  };
}

/** While it is mounted, its files are the home's own, and a link would take the place of its own source. */
function isMounted({ disk, folder, home }: OldRepo, point: Path): boolean {
  const namesIn = (path: Path): string[] => childrenOf(disk, path).map(({ name }) => name);
  const names = namesIn(point);
  if (names.join("/") !== namesIn(home).join("/")) return false;
  return isWithin(home, folder) && disk.node(child(point, below(home, folder))).kind === "folder" ||
    names.some((name) => {
      const [here, there] = [disk.node(child(point, name)), disk.node(child(home, name))];
      return here.kind === "file" && there.kind === "file" && !!here.inode && here.inode === there.inode;
    });
}

function read(oldRepo: OldRepo): Description {
  const { disk, folder, home } = oldRepo;
  const description = new Description(folder, home);
  const points = [...new Set([child(folder, "home"), ...mountPoints(oldRepo)])]
    .filter((path) => disk.node(path).kind === "folder");
  if (points.length === 0) {
    throw new Failure(
      `${folder} has no folder named home`,
      "name the repo that has one, or another tool with --from",
    );
  }
  const contenders = points.map((source) => {
    if (isMounted(oldRepo, source)) {
      throw new Failure(
        `the home is still mounted on ${source}`,
        "commit, unmount it, and fill the folder again with git restore",
      );
    }
    const items = survey(disk, description, {
      source,
      targetOf: (relative) => child(home, relative),
      fateOf: () => "place",
    });
    const name = description.addPackage(below(folder, source), {
      ignore: ignoreRules(disk, description, source, items, []),
    }, "The home was mounted on this folder. Now its files are linked.");
    return { name, items };
  });
  letFirstWin(description, contenders);
  description.notes.push(
    "Do not mount the home on the repo again, and take any such line out of /etc/fstab.",
  );
  if (mountPoints(oldRepo).length > 0) {
    description.notes.push(
      "Take the mount point's rules out of .gitignore, or git will not see new files there.",
    );
  }
  return description;
}

export const homeDir: Reader = { name: "home-dir", looksFor: "a home/ folder of dotfiles", detect, read };
