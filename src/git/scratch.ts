/**
 * Working on a repo without leaving a trace in it. New objects and indexes go to a scratch folder, so a dry run
 * and a refused run write nothing. A run that goes ahead moves the objects in with `keepObjects`.
 */
import { MIB } from "../system/limits.ts";
import { child, type Path } from "../system/path.ts";
import type { Env } from "../system/process.ts";
import type { Checkout } from "./checkout.ts";
import type { TreeChange } from "./entries.ts";
import type { GitSetup } from "./run.ts";

export interface ScratchCheckout extends Checkout {
  readonly scratch: Path;
  /** Scratch indexes, by the tree that each holds: reading a large tree again takes time. */
  readonly indexes: Map<string, Path>;
  /** Several stages ask for the same differences, which between two ids never change. */
  readonly diffs: Map<string, Promise<TreeChange[]>>;
}

let names = 0;

/** A path in `scratch` that nothing has yet. */
export function newPathIn(scratch: Path): Path {
  return child(scratch, String(++names));
}

export function newFolderIn(scratch: Path): Path {
  const folder = newPathIn(scratch);
  Deno.mkdirSync(folder);
  return folder;
}

/** As git reads a list from a variable: a path with a colon goes in quotes. */
function pathList(paths: readonly Path[]): string {
  return paths.map((path) => path.includes(":") ? JSON.stringify(path) : path).join(":");
}

/** The variable that lets git read the objects of another git folder too. */
export function alsoObjectsOf(commonDir: Path): Env {
  return { GIT_ALTERNATE_OBJECT_DIRECTORIES: pathList([child(commonDir, "objects")]) };
}

/** The variables that make git write its new objects to `folder`, and still find the repo's. */
export function newObjectsIn(folder: Path, commonDir: Path): Env {
  return {
    GIT_OBJECT_DIRECTORY: folder,
    ...alsoObjectsOf(commonDir),
    // Otherwise glibc gives zlib's memory back to the kernel after each object, which can be most of git's time.
    MALLOC_TRIM_THRESHOLD_: String(8 * MIB),
  };
}

/** With `dryRun`, the large files that Git LFS stores go to the scratch folder too. */
export function withScratch(
  checkout: Checkout,
  parentFolder: Path,
  { dryRun = false } = {},
): ScratchCheckout {
  const scratch = newFolderIn(parentFolder);
  Deno.mkdirSync(child(scratch, "objects"));
  return {
    ...checkout,
    scratch,
    indexes: new Map(),
    diffs: new Map(),
    env: newObjectsIn(child(scratch, "objects"), checkout.commonDir),
    // A split index would put its shared part in the git folder.
    settings: ["core.splitIndex=false", ...dryRun ? [`lfs.storage=${child(scratch, "lfs")}`] : []],
  };
}

/** An empty work tree with an empty index, for git to work in with this checkout's objects and config. */
export function emptyWorkTree(
  checkout: ScratchCheckout,
  settings: readonly string[],
): GitSetup & { readonly index: Path } {
  const [path, index] = [newFolderIn(checkout.scratch), newPathIn(checkout.scratch)];
  return {
    path,
    index,
    env: { ...checkout.env, GIT_DIR: checkout.gitDir, GIT_WORK_TREE: path, GIT_INDEX_FILE: index },
    settings: [...checkout.settings ?? [], "core.fsmonitor=", ...settings],
  };
}

/** For checking files out. What Git LFS downloads for that counts as fetched, so it goes to the repo's own store. */
export function withRealLfsStore(checkout: ScratchCheckout): ScratchCheckout {
  const settings = checkout.settings!.filter((setting) => !setting.startsWith("lfs.storage="));
  // Git LFS also looks beside each alternate, and so finds the files that a dry run has stored.
  const alternates = [child(checkout.commonDir, "objects"), child(checkout.scratch, "objects")];
  return {
    ...checkout,
    settings,
    env: { ...checkout.env, GIT_ALTERNATE_OBJECT_DIRECTORIES: pathList(alternates) },
  };
}
