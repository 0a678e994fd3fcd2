import { Failure } from "./errors.ts";
import { baseName, child, parent, type Path, ROOT } from "./path.ts";

/** What is at a path, without following a link there. */
export type Node =
  | { readonly kind: "absent" }
  | { readonly kind: "folder"; readonly mode: number }
  | { readonly kind: "link"; readonly to: string }
  | {
    readonly kind: "file";
    readonly mode: number;
    readonly size: number;
    readonly inode?: string;
    /** In ms since 1970: when it was made, and when it was last written. */
    readonly times?: { readonly made: number; readonly written: number };
  }
  | { readonly kind: "special" };

export type FileNode = Extract<Node, { kind: "file" }>;

export const ABSENT = { kind: "absent" } as const;

export interface Child {
  readonly name: string;
  /** `unnamable`: the name is not UTF-8, so no path that we can spell reaches it. */
  readonly kind: "folder" | "link" | "file" | "special" | "unnamable";
}

/**
 * Where a file's bytes can be had: in a real file, or in memory. `size` and `written` are what the file had when it
 * was looked at, which spares a large run some system calls: a first read of exactly that size has reached the end.
 */
export type Content =
  | { readonly file: Path; readonly size?: number; readonly written?: number }
  /** A file that is made of these gets `written` as its time. */
  | { readonly bytes: Uint8Array; readonly written?: number };

/**
 * A read-only view of files: the real ones, or those that a plan would leave behind.
 * Paths are physical, with no link among their folders; `locate` and `follow` make them so.
 */
export interface Disk {
  node(path: Path): Node;
  /** Sorted by name. */
  list(folder: Path): readonly Child[];
  digest(file: Path): string;
  content(file: Path): Content;
  /** The first `limit` bytes of a file. */
  read(file: Path, limit: number): Uint8Array;
}

const MAX_LINKS = 40;

/** Resolves every link in `path`, as far as the path exists. Undefined if the links form a loop. */
export function tryFollow(disk: Pick<Disk, "node">, path: Path): Path | undefined {
  const pending = path.split("/").reverse();
  let here = ROOT;
  let links = 0;
  for (let name = pending.pop(); name !== undefined; name = pending.pop()) {
    if (name === "" || name === ".") continue;
    const next = name === ".." ? parent(here) : child(here, name);
    const node = disk.node(next);
    if (node.kind !== "link") here = next;
    else if (++links > MAX_LINKS) return undefined;
    else {
      if (node.to.startsWith("/")) here = ROOT;
      pending.push(...node.to.split("/").reverse());
    }
  }
  return here;
}

export function follow(disk: Disk, path: Path): Path {
  const real = tryFollow(disk, path);
  if (real === undefined) throw new Failure(`the links at ${path} form a loop`, "remove one of those links");
  return real;
}

/** Resolves the folders of `path` and leaves its last name alone: where a write to it would land. */
export function locate(disk: Disk, path: Path): Path {
  return child(follow(disk, parent(path)), baseName(path));
}

/** What is at `path` once every link is followed. */
export function nodeBehind(disk: Disk, path: Path): Node {
  const real = tryFollow(disk, path);
  return real === undefined ? ABSENT : disk.node(real);
}

/**
 * Whether no link is among the folders of `path`. A step's path was so; if it is not now, it leads to somebody
 * else's file.
 */
export function isPhysical(disk: Disk, path: Path): boolean {
  return tryFollow(disk, parent(path)) === parent(path);
}

export function sameInode(a: Node, b: Node): boolean {
  return a.kind === "file" && b.kind === "file" && a.inode !== undefined && a.inode === b.inode;
}

export function describeNode(node: Node): string {
  if (node.kind === "link") return `a link to ${node.to}`;
  return node.kind === "special" ? "a socket, a FIFO or a device" : `a ${node.kind}`;
}
