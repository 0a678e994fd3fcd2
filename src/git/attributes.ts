/**
 * Between blobs and files, by the `.gitattributes` of a given tree: filters, line ends and encodings.
 * Git reads attributes from the work tree first, so it is given a scratch one, and an index that has that tree's.
 */
import { baseName, child, parent, type Path } from "../system/path.ts";
import { namesInFolder } from "../system/real_disk.ts";
import { findBlobs } from "./blobs.ts";
import { foldersAbove, type TreeEntry } from "./entries.ts";
import { editIndex, readIndex } from "./index.ts";
import { git, type GitSetup, joinZ, splitZ } from "./run.ts";
import { emptyWorkTree, newFolderIn, type ScratchCheckout, withRealLfsStore } from "./scratch.ts";

export function isAttributesFile(relative: string): boolean {
  return baseName(relative) === ".gitattributes";
}

/** A filter may use any file of the repo, such as its own script. So all but `paths` is linked into `folder`. */
function linkOtherFiles(checkout: Path, folder: Path, paths: readonly string[]): void {
  const folders = new Set(["", ...paths.flatMap(foldersAbove)]);
  const leftOut = new Set([".git", ...paths, ...folders]);
  for (const above of folders) {
    Deno.mkdirSync(child(folder, above), { recursive: true });
    for (const name of namesInFolder(child(checkout, above))) {
      const relative = above === "" ? name : `${above}/${name}`;
      if (leftOut.has(relative) || isAttributesFile(relative) || name.includes("\uFFFD")) continue;
      Deno.symlinkSync(child(checkout, relative), child(folder, relative));
    }
  }
}

/** A scratch work tree in which git treats `files` as it would in a checkout of `tree`. */
async function scratchWorkTree(
  checkout: ScratchCheckout,
  tree: string,
  files: ReadonlyMap<string, TreeEntry | undefined>,
): Promise<GitSetup> {
  const paths = [...files.keys()];
  const folders = new Set(paths.flatMap(foldersAbove));
  const possible = [".gitattributes", ...[...folders].map((folder) => `${folder}/.gitattributes`)];

  const workTree = emptyWorkTree(checkout, ["core.sparseCheckout=false"]);
  const { path, index } = workTree;
  const hasFilters = checkout.config.keys.some((key) => key.startsWith("filter."));
  if (hasFilters && checkout.path !== checkout.gitDir) linkOtherFiles(checkout.path, path, paths);
  const entries = [...files].filter(([, entry]) => entry !== undefined);
  const [attributeFiles] = await Promise.all([
    findBlobs(checkout, tree, possible),
    editIndex(workTree, index, { entries }),
  ]);
  await editIndex(workTree, index, {
    entries: [...attributeFiles].map(([name, object]) => [name, { mode: "100644", object }]),
  });
  return workTree;
}

/** A folder for git to read these paths' blobs in, with the attributes of `tree`. */
export async function folderWithAttributes(
  checkout: ScratchCheckout,
  tree: string,
  paths: readonly string[],
): Promise<GitSetup> {
  const workTree = await scratchWorkTree(checkout, tree, new Map(paths.map((path) => [path, undefined])));
  await git(workTree, ["checkout-index", "--all"]);
  return workTree;
}

/** A new folder with these files, as a checkout of `tree` would write them. */
export async function exportFiles(
  checkout: ScratchCheckout,
  tree: string,
  files: ReadonlyMap<string, TreeEntry>,
): Promise<Path> {
  if (files.size === 0) return newFolderIn(checkout.scratch);
  const workTree = await scratchWorkTree(withRealLfsStore(checkout), tree, files);
  await git(workTree, ["checkout-index", "-z", "--stdin"], { input: joinZ([...files.keys()]) });
  return workTree.path;
}

/** One file's bytes, as a checkout of `tree` would write them. They may be a secret's, so no copy stays. */
export async function exportBytes(
  checkout: ScratchCheckout,
  tree: string,
  relative: string,
  entry: TreeEntry,
): Promise<Uint8Array> {
  const file = child(await exportFiles(checkout, tree, new Map([[relative, entry]])), relative);
  const bytes = Deno.readFileSync(file);
  Deno.removeSync(file);
  return bytes;
}

/** The blob that `git add` would make of these bytes, in a checkout of `tree`. */
export async function importFile(
  checkout: ScratchCheckout,
  tree: string,
  relative: string,
  bytes: Uint8Array,
): Promise<string> {
  const workTree = await scratchWorkTree(checkout, tree, new Map([[relative, undefined]]));
  const file = child(workTree.path, relative);
  Deno.mkdirSync(parent(file), { recursive: true });
  Deno.writeFileSync(file, bytes, { createNew: true });
  await git(workTree, ["update-index", "--add", "--", relative]);
  Deno.removeSync(file);
  return (await readIndex(workTree, [relative])).get(relative)!.object;
}

/** A value is `set`, `unset` or the attribute's text. One that is not specified is absent. */
export type Attributes = Readonly<Record<string, string | undefined>>;

/** The attributes of those of `paths` that have any. */
export async function attributesIn(
  checkout: ScratchCheckout,
  tree: string,
  paths: readonly string[],
): Promise<Map<string, Attributes>> {
  const found = new Map<string, Attributes>();
  if (paths.length === 0) return found;
  const workTree = await scratchWorkTree(checkout, tree, new Map(paths.map((path) => [path, undefined])));
  const fields = splitZ(
    await git(workTree, ["check-attr", "--all", "-z", "--stdin"], { input: joinZ(paths) }),
  );
  for (let i = 0; i < fields.length; i += 3) {
    found.set(fields[i]!, { ...found.get(fields[i]!), [fields[i + 1]!]: fields[i + 2]! });
  }
  return found;
}
