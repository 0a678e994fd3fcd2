/**
 * Working on a repo without leaving a trace in it. New objects and indexes go to a scratch folder, so a dry run
 * and a refused run write nothing. A run that goes ahead moves the objects in with `keepObjects`.
 */
import { failure } from "../system/errors.ts";
import { child, type Path } from "../system/path.ts";
import { inspect, namesInFolder } from "../system/real_disk.ts";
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
    env: {
      GIT_OBJECT_DIRECTORY: child(scratch, "objects"),
      GIT_ALTERNATE_OBJECT_DIRECTORIES: pathList([child(checkout.commonDir, "objects")]),
    },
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

/** Copies the new objects into the repo. Each gets its name only once it is whole. */
export function keepObjects({ scratch, commonDir }: ScratchCheckout): void {
  const [from, to] = [child(scratch, "objects"), child(commonDir, "objects")];
  const temporary = child(to, `tmp_obj_dotfiler_${Deno.pid}`);
  try {
    for (const folder of namesInFolder(from).filter((name) => name !== "info")) {
      Deno.mkdirSync(child(to, folder), { recursive: true });
      // Git takes a pack to be there as soon as its index is.
      const indexLast = (a: string, b: string): number =>
        Number(a.endsWith(".idx")) - Number(b.endsWith(".idx"));
      for (const name of namesInFolder(child(from, folder)).sort(indexLast)) {
        const kept = child(to, `${folder}/${name}`);
        if (inspect(kept).kind !== "absent") continue;
        Deno.copyFileSync(child(from, `${folder}/${name}`), temporary);
        Deno.renameSync(temporary, kept);
      }
    }
  } catch (error) {
    throw failure(`write in ${to}`, error);
  }
}
