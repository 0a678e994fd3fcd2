/** The entries of git's trees, and the changes between them. */

/** A file, a link or a submodule, as a tree or the index has it. */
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

export function isRegularFile(
  entry: TreeEntry | undefined,
): entry is TreeEntry & { mode: "100644" | "100755" } {
  return entry?.mode.startsWith("100") ?? false;
}

export function sameEntry(a: TreeEntry | undefined, b: TreeEntry | undefined): boolean {
  return a?.mode === b?.mode && a?.object === b?.object;
}

/** The folders above a path of a tree, outermost first. */
export function foldersAbove(relative: string): string[] {
  return Array.from(relative.matchAll(/\//g), ({ index }) => relative.slice(0, index));
}
