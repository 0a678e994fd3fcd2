/** Dot Filer, in PHP: lists of absolute paths. Each is a link to the same whole path below the repo. */
import { tryFollow } from "../../system/disk.ts";
import { Failure } from "../../system/errors.ts";
import {
  absolute,
  ancestors,
  baseName,
  below,
  child,
  expand,
  isWithin,
  type Path,
  rebase,
  ROOT,
} from "../../system/path.ts";
import { brokenConfig, Description } from "../description.ts";
import type { OldRepo, Reader } from "../reader.ts";
import { childrenOf, glance, isFolder, signOfAll, textOf, trimmedLines } from "../shared/files.ts";
import { listOtherConfigs } from "../shared/other_configs.ts";
import { type Origin, Placements } from "../shared/placements.ts";

const PATH = /^~?\/+[^/]/;

function pathsIn({ disk, home }: OldRepo, file: Path): Path[] {
  const lines = trimmedLines(glance(disk, file));
  const paths = lines.filter((line) => PATH.test(line));
  const others = lines.filter((line) => line !== "" && !line.startsWith("#")).length - paths.length;
  return paths.length > others ? paths.map((line) => expand(ROOT, home, line)) : [];
}

function holds({ disk }: OldRepo, repo: Path, path: Path): boolean {
  const kept = tryFollow(disk, rebase(path, ROOT, repo));
  return kept !== undefined && disk.node(kept).kind !== "absent";
}

/** A list may have any name. Ignore files also hold lines that start with a slash, but not from the system's root. */
function listsIn(oldRepo: OldRepo): Path[] {
  const rooted = /^\/(home\/[^/]+|Users\/[^/]+|root|etc|usr|var|opt)\//;
  return childrenOf(oldRepo.disk, oldRepo.folder)
    .filter(({ name, kind }) => kind === "file" && !/ignore|exclude|^\.git/i.test(name))
    .map(({ name }) => child(oldRepo.folder, name))
    .filter((file) =>
      pathsIn(oldRepo, file).some((path) =>
        (isWithin(oldRepo.home, path) || rooted.test(path)) && holds(oldRepo, oldRepo.folder, path)
      )
    );
}

/** A list need not be in its repo. The links that were made from it show where that is. */
function repoOf(oldRepo: OldRepo, file: Path): Path | undefined {
  const paths = pathsIn(oldRepo, file);
  const linked = paths.flatMap((path) => {
    const real = tryFollow(oldRepo.disk, path);
    return real && real !== path && real.endsWith(path) ? absolute(ROOT, real.slice(0, -path.length)) : [];
  });
  return [...ancestors(file), ...linked, child(oldRepo.home, ".dotfiles")].find((repo) =>
    paths.some((path) => holds(oldRepo, repo, path))
  );
}

/** A list that was made under another user name means this user's home. */
function targetOf({ disk, home }: OldRepo, description: Description, path: Path): Path {
  const theirs = /^\/(home|Users)\/[^/]+(?=\/)/.exec(path)?.[0] as Path | undefined;
  if (!theirs || isFolder(disk, theirs)) return path;
  const note = `There is no ${theirs} here, so what was in it goes to ~.`;
  if (!description.notes.includes(note)) description.notes.push(note);
  return rebase(path, theirs, home);
}

export const dotFiler: Reader = {
  name: "dot-filer",
  looksFor: "a list of absolute paths that the repo holds",
  detect: (oldRepo) => signOfAll(oldRepo, listsIn(oldRepo)),
  claims: (oldRepo, file) => repoOf(oldRepo, file) !== undefined,
  read(oldRepo, named) {
    const { disk, folder, home } = oldRepo;
    const files = named ? [named] : listsIn(oldRepo);
    if (files.length === 0) {
      throw new Failure(`${folder} has no list of paths`, "name it: dotfiler migrate --from dot-filer FILE");
    }
    const description = new Description((named && repoOf(oldRepo, named)) ?? folder, home);
    const wanted = new Map<Path, Origin & { tags: Set<string> }>();
    for (const file of files) {
      const lines = trimmedLines(textOf(disk, file));
      if (!lines.some((line) => PATH.test(line))) throw brokenConfig(file, "no line is an absolute path");
      for (const [index, line] of lines.entries()) {
        const key = `line ${index + 1}`;
        if (PATH.test(line)) {
          wanted.getOrInsert(expand(ROOT, home, line), { file, key, tags: new Set() }).tags.add(
            baseName(file),
          );
        } else if (line !== "" && !line.startsWith("#")) {
          description.omit(file, key, `${line} is not an absolute path`);
        }
      }
    }
    const placements = new Placements(disk, description);
    for (const [path, { tags, ...origin }] of wanted) {
      // The link to a folder above it shows it already.
      const shown = ancestors(path).some((above) => wanted.has(above) && !isWithin(above, home));
      if (shown && holds(oldRepo, description.repo, path)) continue;
      placements.add({
        ...origin,
        name: baseName(path),
        source: `.${path}`,
        target: targetOf(oldRepo, description, path),
        spec: { mode: "link-dir", tags: files.length > 1 ? [...tags] : [] },
      });
    }
    if (files.length > 1) {
      description.notes.push("Each list is a tag: dotfiler setup -u --tag NAME places one.");
    }
    const lists = listsIn({ ...oldRepo, folder: description.repo });
    listOtherConfigs(disk, description, files, (path) => lists.includes(path));
    description.manifest.ingest = { folder: below(ROOT, home) };
    return placements.finish();
  },
};
