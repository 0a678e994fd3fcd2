import { ABSENT, type Child, type Content, type Disk, type Node } from "../system/disk.ts";
import { baseName, byText, parent, type Path, ROOT } from "../system/path.ts";
import type { Shape } from "./plan.ts";

interface Planned {
  readonly node: Node;
  readonly digest?: string;
  readonly content?: Content;
}

/** A disk as it will be once the steps planned so far have run. */
export class Overlay implements Disk {
  readonly #planned = new Map<Path, Planned>();
  readonly #children = new Map<Path, Path[]>();
  /** Planned paths that `list` has not yet needed in `#children`. */
  readonly #unsorted: Path[] = [];
  readonly #modes = new Map<Path, number>();

  /** Planning asks about one path many times in a row. */
  #lastPath?: Path;
  #lastNode: Node = ABSENT;

  constructor(readonly base: Disk) {}

  /** Whether a step has put or removed something at `path`. */
  touched(path: Path): boolean {
    return this.#planned.has(path);
  }

  /** `content` is where the bytes are before the run. */
  protected set(path: Path, shape: Shape, content?: Content, inode?: string): void {
    if (!this.#planned.has(path)) this.#unsorted.push(path);
    this.#lastPath = undefined;
    this.#modes.delete(path);
    if (shape.kind !== "file") return void this.#planned.set(path, { node: shape });
    const origin = content && "file" in content ? this.base.node(content.file) : undefined;
    const size = origin?.kind === "file"
      ? origin.size
      : content && "bytes" in content
      ? content.bytes.length
      : 0;
    this.#planned.set(path, {
      node: { kind: "file", mode: shape.mode, size, inode },
      digest: shape.digest,
      content,
    });
  }

  protected setMode(path: Path, mode: number): void {
    this.#lastPath = undefined;
    this.#modes.set(path, mode);
  }

  /** Below a path that a step has replaced, the real disk says nothing about the future. */
  #hidden(path: Path): boolean {
    if (this.#planned.size === 0 || path === ROOT) return false;
    const folder = parent(path);
    return this.#planned.has(folder) || this.#hidden(folder);
  }

  node(path: Path): Node {
    if (path === this.#lastPath) return this.#lastNode;
    const node = this.#planned.get(path)?.node ?? (this.#hidden(path) ? ABSENT : this.base.node(path));
    const mode = this.#modes.get(path);
    this.#lastPath = path;
    return this.#lastNode = mode !== undefined && "mode" in node ? { ...node, mode } : node;
  }

  list(folder: Path): readonly Child[] {
    const real = this.touched(folder) || this.#hidden(folder) ? [] : this.base.list(folder);
    for (const path of this.#unsorted.splice(0)) {
      this.#children.getOrInsertComputed(parent(path), () => []).push(path);
    }
    const planned = this.#children.get(folder);
    if (planned === undefined) return real;
    const names = new Set(planned.map(baseName));
    const merged = real.filter(({ name }) => !names.has(name));
    for (const path of planned) {
      const { kind } = this.node(path);
      if (kind !== "absent") merged.push({ name: baseName(path), kind });
    }
    return merged.sort((a, b) => byText(a.name, b.name));
  }

  digest(file: Path): string {
    return this.#planned.get(file)?.digest ?? this.base.digest(file);
  }

  content(file: Path): Content {
    return this.#planned.get(file)?.content ?? this.base.content(file);
  }

  read(file: Path, limit: number): Uint8Array {
    const content = this.#planned.get(file)?.content ?? { file };
    return "bytes" in content ? content.bytes.subarray(0, limit) : this.base.read(content.file, limit);
  }
}
