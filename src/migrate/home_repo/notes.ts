/** What to tell someone whose repo has been cloned out of the home. It is about this machine, so the manifest lacks it. */
import type { Disk } from "../../system/disk.ts";
import { abbreviate, child, type Path } from "../../system/path.ts";
import { listed } from "../../system/words.ts";
import { childrenOf } from "../shared/files.ts";
import { askOldGit, type CloneFindings } from "./clone.ts";

export function cloneNotes(disk: Disk, home: Path, gitFolder: Path, findings: CloneFindings): string[] {
  const { deleted, emptySubmodules, overlooked } = findings;
  const notes = [
    `${abbreviate(home, gitFolder)} stays as it is. After setup -u, commit only with dotfiler: ` +
    "to the old git folder, each link looks like an edit.",
  ];
  if (deleted.length > 0) {
    notes.push(
      `The home lacks these tracked files, so the next sync deletes them on every machine: ${
        listed(deleted)
      }. ` +
        "To keep one: dotfiler git restore PATH",
    );
  }
  if (emptySubmodules.length > 0) {
    notes.push(
      `These submodules are not checked out: ${listed(emptySubmodules)}. ` +
        "To get them: dotfiler git submodule update --init --recursive",
    );
  }
  for (const [mark, paths] of overlooked) {
    notes.push(
      `Git is told to overlook these files, so no change to them is sent: ${listed(paths)}. ` +
        `To end that for one: dotfiler git update-index --no-${mark} PATH`,
    );
  }
  const hooks = childrenOf(disk, child(gitFolder, "hooks")).map(({ name }) => name)
    .filter((name) => !name.endsWith(".sample"));
  if (hooks.length > 0) {
    notes.push(
      `Git's hooks are not copied: ${listed(hooks)}. To keep one, copy it to .git/hooks in the clone.`,
    );
  }
  if (askOldGit(gitFolder, home, ["check-ignore", "dotfiler.toml"])) {
    notes.push(
      "Git ignores the manifest, and may ignore each new file. The clone needs no rules that hide the home: " +
        "take out the one that this shows: dotfiler git check-ignore -v dotfiler.toml",
    );
  }
  return notes;
}
