import { type Disk, isPhysical } from "../system/disk.ts";
import type { Path } from "../system/path.ts";
import type { SetMode, Shape } from "./plan.ts";

/** The shape of what is at `path`. Sockets, FIFOs and devices have none: no step may touch them. */
export function shapeAt(disk: Disk, path: Path): Shape | undefined {
  const node = disk.node(path);
  if (node.kind === "special") return undefined;
  return node.kind === "file" ? { kind: "file", mode: node.mode, digest: disk.digest(path) } : node;
}

/** Whether `path` has this shape. Modes do not count: a `chmod` loses nothing, and the umask bends them. */
export function hasShape(disk: Disk, path: Path, shape: Shape): boolean {
  const node = disk.node(path);
  if (node.kind !== shape.kind) return false;
  if (shape.kind === "file") return disk.digest(path) === shape.digest;
  return node.kind !== "link" || shape.kind !== "link" || node.to === shape.to;
}

/** Whether a step's path still has the mode that the step gave it. */
export function hasModeOf(disk: Disk, { path, after }: SetMode): boolean {
  const node = disk.node(path);
  return isPhysical(disk, path) && "mode" in node && node.mode === after;
}
