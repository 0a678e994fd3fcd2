import type { Disk } from "./disk.ts";
import { isWithin, type Path, rebase } from "./path.ts";

/** Shows the folder `from` as if it were at `at`: how a dry run previews a repo that is not there yet. */
export function mounted(disk: Disk, at: Path, from: Path): Disk {
  const real = (path: Path): Path => isWithin(at, path) ? rebase(path, at, from) : path;
  return {
    node(path) {
      const node = disk.node(real(path));
      return node.kind === "absent" && isWithin(path, at) ? { kind: "folder", mode: 0o755 } : node;
    },
    list: (folder) => disk.list(real(folder)),
    digest: (file) => disk.digest(real(file)),
    content: (file) => disk.content(real(file)),
    read: (file, limit) => disk.read(real(file), limit),
  };
}
