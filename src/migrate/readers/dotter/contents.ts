/** What dotter finds when it goes through a source. */
import { walk } from "../../../source/walk.ts";
import { type Disk, follow } from "../../../system/disk.ts";
import { baseName, below, type Path } from "../../../system/path.ts";
import { isFolder } from "../../shared/files.ts";

export interface Contents {
  /** By their paths below the source. A source that is a file has its own name. */
  readonly files: ReadonlyMap<string, Path>;
  /** The links to folders, which dotter enters. */
  readonly linkedFolders: readonly string[];
}

export function contentsOf(disk: Disk, source: Path, skipped: readonly string[] = []): Contents {
  if (!isFolder(disk, source)) return { files: new Map([[baseName(source), source]]), linkedFolders: [] };
  const top = follow(disk, source);
  const files = new Map<string, Path>();
  const linkedFolders: string[] = [];
  walk(disk, top, (path, kind) => {
    const relative = below(top, path);
    if (skipped.includes(relative) || baseName(path) === ".git") return false;
    if (kind === "link" && isFolder(disk, path)) linkedFolders.push(relative);
    else if (kind !== "folder") files.set(relative, path);
    return true;
  });
  return { files, linkedFolders };
}
