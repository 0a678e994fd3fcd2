import { git, type GitOptions, splitZ } from "../system/git.ts";
import type { Path } from "../system/path.ts";

export interface TreeEntry {
  readonly mode: string;
  readonly object: string;
}

export interface TreeChange {
  readonly relative: string;
  readonly before?: TreeEntry;
  readonly after?: TreeEntry;
}

export function isSubmodule(entry: TreeEntry | undefined): entry is TreeEntry & { mode: "160000" } {
  return entry?.mode === "160000";
}

/** What differs between two commits. A side that is undefined is empty. */
export async function treeDiff(
  folder: Path,
  from: string | undefined,
  to: string | undefined,
  options?: GitOptions,
): Promise<TreeChange[]> {
  const empty = from && to
    ? ""
    : (await git(folder, ["hash-object", "-t", "tree", "--stdin"], { ...options, input: "" })).trim();
  const args = [
    "diff-tree",
    "-r",
    "-z",
    "--no-renames",
    "--ignore-submodules=none",
    from ?? empty,
    to ?? empty,
    "--",
  ];
  const fields = splitZ(await git(folder, args, options));
  const entry = (mode: string, object: string): TreeEntry | undefined =>
    mode === "000000" ? undefined : { mode, object };
  return Array.from({ length: fields.length / 2 }, (_, index) => {
    const [oldMode, newMode, oldObject, newObject] = fields[index * 2]!.slice(1).split(" ");
    return {
      relative: fields[index * 2 + 1]!,
      before: entry(oldMode!, oldObject!),
      after: entry(newMode!, newObject!),
    };
  });
}
