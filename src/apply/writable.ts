/** Whether this user may do a plan's steps. */
import type { Step } from "../plan/plan.ts";
import { Failure, unlessMissing } from "../system/errors.ts";
import { parent, type Path } from "../system/path.ts";
import { capture } from "../system/process.ts";
import { listed } from "../system/words.ts";

/** Few enough for any system's limit on a command line. */
const FOLDERS_AT_ONCE = 200;

export class Unwritable extends Failure {
  /** `paths` are those of the steps that cannot be done. */
  constructor(message: string, readonly paths: ReadonlySet<Path>) {
    super(message, "check the owner and mode of what is named, and how it is mounted");
  }
}

/** The folders that the steps write in, but for those that they make. */
function foldersWrittenIn(steps: readonly Step[]): Path[] {
  const [made, folders] = [new Set<Path>(), new Set<Path>()];
  for (const step of steps) {
    if (step.kind !== "put") continue;
    if (step.after.kind === "folder") made.add(step.path);
    if (!made.has(parent(step.path))) folders.add(parent(step.path));
  }
  return [...folders];
}

async function unwritableAmong(folders: readonly Path[]): Promise<Path[]> {
  const script = 'for f; do [ -w "$f" ] && [ -x "$f" ] || printf "%s\\0" "$f"; done';
  const found: Path[] = [];
  for (let start = 0; start < folders.length; start += FOLDERS_AT_ONCE) {
    const some = folders.slice(start, start + FOLDERS_AT_ONCE);
    const { stdout } = await capture("/bin/sh", ["-c", script, "sh", ...some]);
    found.push(...stdout.split("\0").slice(0, -1) as Path[]);
  }
  return found;
}

/** Only root and a file's owner may set its mode. */
function chmodsOfOthers(steps: readonly Step[]): Path[] {
  const chmods = Deno.uid() === 0 ? [] : steps.filter(({ kind }) => kind === "mode");
  if (chmods.length === 0) return [];
  const made = new Set(steps.filter(({ kind }) => kind === "put").map(({ path }) => path));
  return chmods.map(({ path }) => path).filter((path) =>
    !made.has(path) && (unlessMissing(() => Deno.statSync(path).uid) ?? Deno.uid()) !== Deno.uid()
  );
}

/**
 * Only the kernel knows about groups, access lists and read-only mounts, and asking it takes a process. So a real run
 * does not ask about a folder that looks like ours to write: if it is not, the run fails there and is rolled back.
 */
export async function checkWritable(steps: readonly Step[], isDryRun: boolean): Promise<void> {
  const inDoubt = foldersWrittenIn(steps).filter((folder) => {
    const info = unlessMissing(() => Deno.statSync(folder));
    return info && (isDryRun || info.uid !== Deno.uid() || (info.mode! & 0o300) !== 0o300);
  });
  const [folders, chmods] = [await unwritableAmong(inDoubt), chmodsOfOthers(steps)];
  if (folders.length + chmods.length === 0) return;
  const causes = [
    ...folders.length > 0
      ? [`cannot write in ${listed(folders)}: permission denied, or its file system is read-only`]
      : [],
    ...chmods.length > 0 ? [`cannot set the mode of ${listed(chmods)}: it is another user's`] : [],
  ];
  const closed = new Set(folders);
  const puts = steps.filter(({ kind, path }) => kind === "put" && closed.has(parent(path))).map(({ path }) =>
    path
  );
  throw new Unwritable(causes.join("; "), new Set([...puts, ...chmods]));
}
