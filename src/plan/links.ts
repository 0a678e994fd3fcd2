/** Where links lead. */
import { type Disk, tryFollow } from "../system/disk.ts";
import type { Path } from "../system/path.ts";

/** Whether the link at `realPath` resolves to the same thing as `path`, however it is spelled. */
export function leadsTo(disk: Disk, realPath: Path, path: Path): boolean {
  const real = tryFollow(disk, realPath);
  return real !== undefined && real === tryFollow(disk, path) && !leadsBack(disk, path, realPath);
}

/** Whether a link in the repo gets to its file by way of `realPath`, so that linking `realPath` to it would make a loop. */
export function leadsBack(disk: Disk, source: Path, realPath: Path): boolean {
  if (disk.node(source).kind !== "link") return false;
  const node: Disk["node"] = (path) => path === realPath ? { kind: "link", to: source } : disk.node(path);
  return tryFollow({ node }, source) === undefined;
}
