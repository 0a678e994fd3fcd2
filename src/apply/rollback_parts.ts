/**
 * A shared file that an app has written since an interrupted run cannot be put back whole. Each setting that is still as
 * the run left it gets its old value back, and the rest stays. Doing that a second time changes nothing.
 */
import type { Put } from "../plan/plan.ts";
import { modeForOldSettings, oldSettings } from "../plan/remove_part.ts";
import { hasShape } from "../plan/shape.ts";
import { bytesAt, SharedFile } from "../plan/shared_file.ts";
import { loadPartFormat } from "../source/parts/mod.ts";
import { isPhysical } from "../system/disk.ts";
import { unlessFailure } from "../system/errors.ts";
import { child, type Path } from "../system/path.ts";
import { RealDisk } from "../system/real_disk.ts";

export interface RewrittenPart {
  readonly bytes: Uint8Array;
  readonly mode: number;
}

/** What each such file is to become. One that cannot be parsed is left out. */
export async function partsToPutBack(
  steps: readonly Put[],
  backups: Path,
): Promise<Map<Path, RewrittenPart>> {
  const disk = new RealDisk();
  const putBack = new Map<Path, RewrittenPart>();
  for (const [path, stepsThere] of Map.groupBy(steps, ({ path }) => path)) {
    const node = disk.node(path);
    if (!isPhysical(disk, path) || node.kind !== "file") continue;
    const isKnown = stepsThere.some(({ before, after }) =>
      hasShape(disk, path, before) || hasShape(disk, path, after)
    );
    if (isKnown) continue;
    for (const { before, backup, shared } of stepsThere.toReversed()) {
      if (shared === undefined || shared.format === "once" || before.kind === "link") break;
      const backupFile = backup === undefined ? undefined : child(backups, backup);
      // The backup is made first, so this step never ran.
      if (backupFile && disk.node(backupFile).kind === "absent") continue;
      const format = await loadPartFormat(shared.format);
      unlessFailure(() => {
        const old = new SharedFile(format, path, backupFile ? bytesAt(disk, backupFile) : new Uint8Array());
        const file = new SharedFile(format, path, putBack.get(path)?.bytes ?? bytesAt(disk, path));
        const { changes } = oldSettings(file, old, shared.left);
        if (changes.size > 0) {
          putBack.set(path, { bytes: file.with(changes).bytes, mode: modeForOldSettings(node.mode, before) });
        }
      });
    }
  }
  return putBack;
}
