/** The manifest's commands that are run for their answer: command vars and `if`. */
import type { Disk } from "../../system/disk.ts";
import type { Path } from "../../system/path.ts";
import { type Finished, shellSync } from "../../system/process.ts";
import type { SourceCache } from "../cache.ts";

export interface CommandContext {
  readonly disk: Disk;
  readonly cache: SourceCache;
  /** For a repo that is being updated, a folder with the files that the update brings. */
  readonly incoming?: ReadonlyMap<Path, Path>;
}

/** Where the repo's files really are: in a preview of a clone, that is a scratch folder. */
export function realFolder(disk: Disk, repo: Path): Path {
  const content = disk.content(repo);
  return "file" in content ? content.file : repo;
}

export function runInRepo({ disk, cache, incoming }: CommandContext, repo: Path, command: string): Finished {
  const coming = incoming?.get(repo);
  const runIn = (folder: Path): Finished =>
    cache.commandResults.getOrInsertComputed(`${folder} ${command}`, () => shellSync(command, [], folder));
  const result = runIn(realFolder(disk, repo));
  // One commit may bring both a var and the script that it runs.
  return !result.ok && coming ? runIn(coming) : result;
}
