/** rcm's `hooks` folder. */
import { walk } from "../../../source/walk.ts";
import type { Disk } from "../../../system/disk.ts";
import { baseName, below, child, parent, type Path } from "../../../system/path.ts";
import { shellQuote } from "../../../system/words.ts";
import type { Description } from "../../description.ts";

export const HOOKS = {
  "pre-up": "before_setup",
  "post-up": "after_setup",
  "pre-down": "before_unlink",
  "post-down": "after_unlink",
} as const;

/** A hook is one program, or a folder of them, each run in its own folder. */
export function addHooks(disk: Disk, description: Description, dir: Path): void {
  const hooks = child(dir, "hooks");
  if (disk.node(hooks).kind !== "folder") return;
  for (const [name, key] of Object.entries(HOOKS)) {
    const top = child(hooks, name);
    const paths = [top];
    if (disk.node(top).kind === "folder") walk(disk, top, (path) => paths.push(path) > 0);
    for (const path of paths.sort()) {
      const node = disk.node(path);
      if (node.kind === "absent" || node.kind === "folder") continue;
      if (node.kind !== "file" || !(node.mode & 0o101)) {
        description.omit(
          hooks,
          below(hooks, path),
          "it is not an executable file, so rcm does not run it either",
        );
        continue;
      }
      const run = `cd ${shellQuote(`./${below(description.repo, parent(path))}`)} && ${
        shellQuote(`./${baseName(path)}`)
      }`;
      // rcm goes on after a hook fails, where a failing `before` would stop dotfiler.
      description.addHooks(key, [name.startsWith("pre-") ? `${run} || true` : run]);
    }
  }
}
