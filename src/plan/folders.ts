/** Making the folders that entries need, and removing the ones that we made once they are empty. */
import { follow, isPhysical } from "../system/disk.ts";
import { Failure } from "../system/errors.ts";
import { byText, isWithin, parent, type Path } from "../system/path.ts";
import type { Draft } from "./draft.ts";
import { isGuarded } from "./guarded.ts";

export interface FolderOptions {
  readonly modes?: ReadonlyMap<Path, number>;
  /** For those that `modes` does not have. */
  readonly mode?: number;
  /** Whether to remove it again when it is empty. */
  readonly record?: boolean;
  readonly quiet?: true;
}

/** Plans the physical path `folder`, and those above it, where they are missing. */
export function makeFolders(draft: Draft, folder: Path, options: FolderOptions = {}): void {
  const { kind } = draft.node(folder);
  // The folders above the state appear with the lock, before any step: a dry run must not list them.
  if (kind === "folder" || (kind === "absent" && isWithin(folder, draft.context.stateFolder))) return;
  if (kind !== "absent") throw new Failure(`${folder} is not a folder`, "move it away, then run this again");
  makeFolders(draft, parent(folder), options);
  const usual = isGuarded(folder) ? 0o700 : 0o777 & ~draft.context.umask;
  draft.act({ verb: "mkdir", path: folder, quiet: options.quiet });
  draft.put(folder, { kind: "folder", mode: (options.modes?.get(folder) ?? options.mode ?? usual) | 0o700 });
  if (options.record) draft.remember(folder, { kind: "folder" });
}

/** Removes those of `folders` that are empty, deepest first. */
export function removeEmptyFolders(draft: Draft, folders: Iterable<Path>): void {
  for (const folder of [...new Set(folders)].sort(byText).reverse()) {
    const stands = isPhysical(draft, folder) && draft.node(folder).kind === "folder";
    if (stands && (draft.list(folder).length > 0 || isWithin(folder, draft.context.stateFolder))) continue;
    draft.act(stands ? { verb: "rmdir", path: folder } : { verb: "forget", path: folder, quiet: true });
    if (stands) draft.remove(folder);
    if (draft.record.get(folder)?.kind === "folder") draft.remember(folder, undefined);
  }
}

/** Plans new bytes for a text file that dotfiler edits, through any link and with the mode that it has. */
export function writeThrough(draft: Draft, path: Path, bytes: Uint8Array, note?: string): void {
  const file = follow(draft, path);
  const node = draft.node(file);
  makeFolders(draft, parent(file));
  draft.act({ verb: "write", path: file, note });
  draft.write(file, bytes, node.kind === "file" ? node.mode : 0o666 & ~draft.context.umask);
}
