import { messageOf } from "../system/errors.ts";
import { writeBlob } from "./blobs.ts";
import { readIndex } from "./index.ts";
import { git } from "./run.ts";
import { emptyWorkTree, type ScratchCheckout } from "./scratch.ts";
import { editTree } from "./trees.ts";

export function isSparse({ config }: ScratchCheckout): boolean {
  return config.isOn("core.sparsecheckout");
}

/** Those of `paths` that a sparse checkout leaves out. Git decides, by checking out empty files of these names. */
export async function outsideSparseCheckout(
  checkout: ScratchCheckout,
  paths: readonly string[],
): Promise<Set<string>> {
  if (!isSparse(checkout) || paths.length === 0) return new Set();
  const empty = { mode: "100644", object: await writeBlob(checkout, new Uint8Array()) };
  const tree = await editTree(checkout, undefined, new Map(paths.map((path) => [path, empty])));
  const trial = emptyWorkTree(checkout, ["submodule.recurse=false"]);
  await git(trial, ["read-tree", "-m", "-u", tree]).catch((error: unknown) => {
    // Before 2.27, git refuses to leave out every file.
    if (!messageOf(error).includes("leaves no entry")) throw error;
  });
  const entries = await readIndex(trial);
  return new Set(paths.filter((relative) => entries.get(relative)?.marks.includes("skip-worktree") ?? true));
}
