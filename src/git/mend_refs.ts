/** What a kill or a power cut can leave of a ref that git was moving for us. */
import { sameInode } from "../system/disk.ts";
import { removeIfPresent, writeLines } from "../system/durable.ts";
import type { Path } from "../system/path.ts";
import { inspect } from "../system/real_disk.ts";
import { sleep } from "../system/timer.ts";
import { refFile } from "./refs.ts";

/** Git holds a ref's lock for a moment, and itself waits only a tenth of this for one. */
const LONGEST_HELD_MS = 1000;

/** Removes the lock of a ref if nobody lets go of it. */
export async function clearStaleLock(checkout: Path, ref: string): Promise<void> {
  const lock = `${refFile(checkout, ref)}.lock` as Path;
  const seen = inspect(lock);
  if (seen.kind !== "file") return;
  await sleep(LONGEST_HELD_MS);
  const now = inspect(lock);
  if (now.kind === "file" && sameInode(seen, now) && now.times!.written === seen.times!.written) {
    removeIfPresent(lock);
  }
}

/** Git cannot move a ref whose file has lost its bytes. Such a ref gets `value`, or with null is removed. */
export function mendEmptyRef(checkout: Path, ref: string, value: string | null): void {
  const file = refFile(checkout, ref);
  const node = inspect(file);
  if (node.kind !== "file" || node.size > 0) return;
  if (value === null) removeIfPresent(file);
  else writeLines(file, [value]);
}
