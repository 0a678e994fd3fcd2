/** A git folder that is not the `.git` of a checkout, such as a bare repo. */
import type { Disk } from "../system/disk.ts";
import { child, type Path } from "../system/path.ts";
import { GitConfig } from "./config.ts";
import { askGitNow } from "./run.ts";

export function isGitFolder(disk: Disk, folder: Path): boolean {
  return ["HEAD", "objects", "refs"].every((part) => disk.node(child(folder, part)).kind !== "absent");
}

/** The settings in its own file, without the user's global ones. None if that is absent or damaged. */
export function ownSettingsOf(gitFolder: Path): GitConfig {
  const listing = askGitNow(gitFolder, ["config", "-z", "--list", "--file", child(gitFolder, "config")]);
  return new GitConfig(new TextDecoder().decode(listing));
}
