/** A repo may have several configs, such as one for each system, and in any folder. */
import { walk } from "../../source/walk.ts";
import type { Disk } from "../../system/disk.ts";
import { unlessFailure } from "../../system/errors.ts";
import { baseName, below, child, type Path } from "../../system/path.ts";
import { shellQuote } from "../../system/words.ts";
import type { Description } from "../description.ts";
import { submodulesOf } from "./submodules.ts";

const DEEPEST = 3;

/** The folders that hold what is for a home, for git, or for trying something out. */
const NO_CONFIGS_IN = /^(\.(?!dot|meta).*|node_modules|tests?|examples?|docs?)$/;

/** The files near the repo's top that `isConfig` accepts, the shallowest first. Submodules are other repos. */
export function findConfigs(disk: Disk, repo: Path, isConfig: (file: Path) => boolean): Path[] {
  const submodules = submodulesOf(disk, repo);
  const depthOf = (path: Path): number => below(repo, path).split("/").length;
  const found: Path[] = [];
  // For detection, a folder that cannot be read says nothing.
  unlessFailure(() =>
    walk(disk, repo, (path, kind) => {
      if (kind === "file" && isConfig(path)) found.push(path);
      return kind === "folder" && depthOf(path) < DEEPEST && !NO_CONFIGS_IN.test(baseName(path)) &&
        !submodules.includes(path) && disk.node(child(path, ".git")).kind === "absent";
    })
  );
  return found.sort((a, b) => depthOf(a) - depthOf(b));
}

/** Lists the configs that were not among those `read`, so that none is dropped in silence. */
export function listOtherConfigs(
  disk: Disk,
  description: Description,
  read: readonly Path[],
  isConfig: (file: Path) => boolean,
): void {
  const { repo } = description;
  for (const file of findConfigs(disk, repo, (file) => !read.includes(file) && isConfig(file))) {
    const command = `dotfiler migrate ${shellQuote(below(repo, file))}`;
    description.omit(file, "the whole file", `it is another config; to use it instead: ${command}`);
  }
}
