import { listRuns } from "../apply/history.ts";
import type { Store } from "../apply/store.ts";
import { walk } from "../source/walk.ts";
import { unlessFailure } from "../system/errors.ts";
import type { Path } from "../system/path.ts";
import { RealDisk } from "../system/real_disk.ts";

export interface StateSize {
  readonly path: Path;
  readonly bytes: number;
  readonly runs: number;
}

/** The bytes of a home's record, journals, backups and logs. Undefined if it has none, or they cannot be read. */
export function measureState(store: Store): StateSize | undefined {
  const disk = new RealDisk();
  return unlessFailure(() => {
    if (disk.node(store.folder).kind !== "folder") return undefined;
    let bytes = 0;
    walk(disk, store.folder, (path) => {
      const node = disk.node(path);
      if (node.kind === "file") bytes += node.size;
      return true;
    });
    return { path: store.folder, bytes, runs: listRuns(store).length };
  });
}
