import { ABSENT, type Child, type Content, type Disk, type Node } from "../system/disk.ts";
import { baseName, byText, child, foldName, parent, type Path, ROOT } from "../system/path.ts";
import { areOnePath } from "../system/spelling.ts";
import type { Shape } from "./plan.ts";

interface Planned {
  /** The path as the last step at it has it. */
  readonly spelled: Path;
  readonly node: Node;
  readonly digest?: string;
  readonly content?: Content;
}

/** A disk as it will be once the steps planned so far have run. */
export class Overlay implements Disk {
  readonly #planned = new Map<Path, Planned>();
  /** By the folded name of their folder. */
  readonly #children = new Map<string, Path[]>();
  /** Planned paths that `list` has not yet needed in `#children`. */
  readonly #unsorted: Path[] = [];
  readonly #modes = new Map<Path, number>();

  /** The first spelling under which each path was planned, by its folded name. */
  readonly #spellings = new Map<string, Path>();

  /** Whether a folder hides what is below it, and the folded names of those folders. */
  readonly #hiding = new Map<Path, boolean>();
  readonly #hidingFolded = new Set<string>();

  /** Planning asks about one path many times in a row. */
  #lastPath?: Path;
  #lastKey = ROOT;
  #lastNode: Node = ABSENT;

  constructor(readonly base: Disk) {}

  /** Where the file system takes two spellings for one path, what is planned for either is planned for both. */
  #key(path: Path): Path {
    if (path === this.#lastPath) return this.#lastKey;
    if (this.#spellings.size === 0 || this.#planned.has(path) || this.#hiding.get(path) === false) {
      return path;
    }
    const first = this.#spellings.get(foldName(path));
    return first !== undefined && areOnePath(this.base, first, path) ? first : path;
  }

  /** Whether a step has put or removed something at `path`. */
  touched(path: Path): boolean {
    return this.#planned.has(this.#key(path));
  }

  /** `content` is where the bytes are before the run. */
  protected set(spelled: Path, shape: Shape, content?: Content, inode?: string): void {
    const folded = foldName(spelled);
    if (this.#hidingFolded.has(folded)) {
      this.#hiding.clear();
      this.#hidingFolded.clear();
    }
    const first = this.#spellings.getOrInsert(folded, spelled);
    const path = areOnePath(this.base, first, spelled) ? first : spelled;
    if (!this.#planned.has(path)) this.#unsorted.push(path);
    this.#lastPath = undefined;
    this.#modes.delete(path);
    if (shape.kind !== "file") return void this.#planned.set(path, { spelled, node: shape });
    const origin = content && "file" in content ? this.base.node(content.file) : undefined;
    const size = origin?.kind === "file"
      ? origin.size
      : content && "bytes" in content
      ? content.bytes.length
      : 0;
    this.#planned.set(path, {
      spelled,
      node: { kind: "file", mode: shape.mode, size, inode },
      digest: shape.digest,
      content,
    });
  }

  protected setMode(path: Path, mode: number): void {
    this.#lastPath = undefined;
    this.#modes.set(this.#key(path), mode);
  }

  /** Below a path that a step has replaced, the real disk says nothing about the future. */
  #hidden(path: Path): boolean {
    if (this.#planned.size === 0 || path === ROOT) return false;
    const folder = parent(path);
    let hides = this.#hiding.get(folder);
    if (hides === undefined) {
      hides = this.#hidden(folder) || this.touched(folder);
      this.#hiding.set(folder, hides);
      this.#hidingFolded.add(foldName(folder));
    }
    return hides;
  }

  node(path: Path): Node {
    if (path === this.#lastPath) return this.#lastNode;
    const key = this.#key(path);
    const node = this.#planned.get(key)?.node ?? (this.#hidden(path) ? ABSENT : this.base.node(path));
    const mode = this.#modes.get(key);
    this.#lastPath = path;
    this.#lastKey = key;
    return this.#lastNode = mode !== undefined && "mode" in node ? { ...node, mode } : node;
  }

  list(folder: Path): readonly Child[] {
    const real = this.touched(folder) || this.#hidden(folder) ? [] : this.base.list(folder);
    for (const path of this.#unsorted.splice(0)) {
      this.#children.getOrInsertComputed(foldName(parent(path)), () => []).push(path);
    }
    const planned = this.#children.get(foldName(folder))?.filter((path) =>
      areOnePath(this.base, parent(path), folder)
    );
    if (!planned?.length) return real;
    const merged = real.filter(({ name }) => !this.touched(child(folder, name)));
    for (const path of planned) {
      const { spelled, node: { kind } } = this.#planned.get(path)!;
      if (kind !== "absent") merged.push({ name: baseName(spelled), kind });
    }
    return merged.sort((a, b) => byText(a.name, b.name));
  }

  digest(file: Path): string {
    return this.#planned.get(this.#key(file))?.digest ?? this.base.digest(file);
  }

  content(file: Path): Content {
    return this.#planned.get(this.#key(file))?.content ?? this.base.content(file);
  }

  read(file: Path, limit: number): Uint8Array {
    const content = this.#planned.get(this.#key(file))?.content ?? { file };
    return "bytes" in content ? content.bytes.subarray(0, limit) : this.base.read(content.file, limit);
  }
}
