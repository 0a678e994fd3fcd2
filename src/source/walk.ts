import type { Child, Disk } from "../system/disk.ts";
import { checkCount, checkDepth } from "../system/limits.ts";
import { child, type Path } from "../system/path.ts";

/** Visits everything below `top` in name order, following no link. A folder is entered if `visit` returns true. */
export function walk(disk: Disk, top: Path, visit: (path: Path, kind: Child["kind"]) => boolean): void {
  let count = 0;
  const enter = (folder: Path, depth: number): void => {
    checkDepth(depth, folder);
    for (const { name, kind } of disk.list(folder)) {
      const path = child(folder, name);
      if (kind !== "folder") checkCount(++count, top);
      if (visit(path, kind) && kind === "folder") enter(path, depth + 1);
    }
  };
  enter(top, 0);
}
