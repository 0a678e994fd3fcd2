/**
 * The check stamp. The login hooks read its first two lines, as data:
 *
 *     LAST_EPOCH=1700000000       when the last attempt began, as the zsh tool wrote it
 *     FINISHED_EPOCH=1700000002   when it ended; 0 while it runs
 *     # {"version":1,…}           the results; a comment, since the zsh tool would source this file
 */
import * as v from "valibot";
import type { MachinePaths } from "../system/machine_paths.ts";
import { makePrivateFolder, writeLines } from "../system/durable.ts";
import { child, type Path } from "../system/path.ts";
import { RealDisk } from "../system/real_disk.ts";
import { readText } from "../system/text.ts";

const STANDING = v.object({
  repo: v.string(),
  state: v.picklist(["current", "behind", "unknown"]),
  /** The remote's newest commit. */
  tip: v.optional(v.pipe(v.string(), v.hexadecimal())),
  via: v.optional(v.picklist(["git", "github"])),
  reason: v.optional(v.string()),
  hint: v.optional(v.string()),
});
export type CheckResult = v.InferOutput<typeof STANDING>;

const RESULTS = v.object({
  version: v.literal(1),
  /** In seconds since 1970, like the other times. */
  lastSuccess: v.optional(v.pipe(v.number(), v.minValue(0), v.maxValue(1e12))),
  repos: v.array(STANDING),
  /** The components that have an update. */
  components: v.array(v.string()),
  /** The version or the commit of a dotfiler that is newer than this one. */
  newerDotfiler: v.optional(v.string()),
  github: v.object({
    notBefore: v.optional(v.pipe(v.number(), v.maxValue(1e15))),
    seen: v.optional(
      v.record(v.string(), v.object({ etag: v.string(), sha: v.pipe(v.string(), v.hexadecimal()) })),
    ),
  }),
});

export interface Stamp extends v.InferOutput<typeof RESULTS> {
  readonly attempted?: number;
  readonly finished?: number;
}

export function epochNow(): number {
  return Math.floor(Date.now() / 1000);
}

function stampFile({ cache }: MachinePaths): Path {
  return child(cache, "dotfiles_update");
}

/** It is a cache: whatever cannot be read counts as never written. */
export function readStamp(machinePaths: MachinePaths): Stamp {
  const stamp: Stamp = { version: 1, repos: [], components: [], github: {} };
  try {
    const [first = "", second = "", third = ""] = readText(new RealDisk(), stampFile(machinePaths))!.text
      .split(
        "\n",
      );
    const seconds = (line: string): number | undefined =>
      Number(/^\w+_EPOCH=(\d{1,11})$/.exec(line)?.[1]) || undefined;
    Object.assign(stamp, { attempted: seconds(first), finished: seconds(second) });
    return { ...stamp, ...v.parse(RESULTS, JSON.parse(third.slice(2))) };
  } catch {
    return stamp;
  }
}

export function writeStamp(machinePaths: MachinePaths, { attempted, finished, ...results }: Stamp): void {
  makePrivateFolder(machinePaths.cache, machinePaths.cache);
  writeLines(stampFile(machinePaths), [
    `LAST_EPOCH=${attempted ?? 0}`,
    `FINISHED_EPOCH=${finished ?? 0}`,
    `# ${JSON.stringify(results)}`,
  ], { locked: false, synced: false });
}

/** A stamp from the future is as good as none. */
export function isDue({ attempted }: Stamp, frequency: number): boolean {
  return attempted === undefined || attempted > epochNow() || epochNow() - attempted >= frequency;
}

/** Notes that a command has just reached the remotes itself, so that an older failure is no longer reported. */
export function noteFetched(
  machinePaths: MachinePaths,
  tips: ReadonlyMap<Path, string>,
  componentsDone: readonly string[] = [],
): void {
  const stamp = readStamp(machinePaths);
  const fresh = [...tips].map(([repo, tip]): CheckResult => ({ repo, state: "current", tip, via: "git" }));
  writeStamp(machinePaths, {
    ...stamp,
    attempted: epochNow(),
    finished: epochNow(),
    lastSuccess: tips.size > 0 ? epochNow() : stamp.lastSuccess,
    repos: [...stamp.repos.filter(({ repo }) => !tips.has(repo as Path)), ...fresh],
    components: stamp.components.filter((name) => !componentsDone.includes(name)),
  });
}

export function noteNewerDotfiler(machinePaths: MachinePaths, newerDotfiler: string | undefined): void {
  const stamp = readStamp(machinePaths);
  if (stamp.newerDotfiler !== newerDotfiler) writeStamp(machinePaths, { ...stamp, newerDotfiler });
}
