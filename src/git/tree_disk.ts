/** A repo's folder as a fresh clone of one tree would have it: no ignored files, and no empty folders. */
import { digestOf } from "../system/bytes.ts";
import { ABSENT, type Child, type Content, type Disk, type Node } from "../system/disk.ts";
import { Failure } from "../system/errors.ts";
import { baseName, below, byText, child, isWithin, type Path } from "../system/path.ts";
import { RealDisk } from "../system/real_disk.ts";
import { folderWithAttributes, isAttributesFile } from "./attributes.ts";
import type { Checkout } from "./checkout.ts";
import { foldersAbove, isSubmodule, sameEntry, type TreeEntry } from "./entries.ts";
import { readIndex } from "./index.ts";
import { askGitNow, type GitFolder } from "./run.ts";
import type { ScratchCheckout } from "./scratch.ts";
import { readStatus } from "./status.ts";
import { listTree } from "./trees.ts";

const FOLDER = { kind: "folder", mode: 0o755 } as const;

class TreeDisk implements Disk {
  readonly #real = new RealDisk();
  readonly #folders = new Map<string, Map<string, Child["kind"]>>([["", new Map()]]);
  readonly #loaded = new Map<string, Uint8Array>();

  /** `onDisk` has the paths whose real files are the tree's. Git is asked for the others, in `reader`. */
  constructor(
    private readonly checkout: Checkout,
    private readonly entries: ReadonlyMap<string, TreeEntry>,
    private readonly onDisk: ReadonlySet<string>,
    private readonly reader: GitFolder,
  ) {
    for (const [relative, entry] of entries) {
      let above = "";
      for (const folder of foldersAbove(relative)) {
        this.#folders.get(above)!.set(baseName(folder), "folder");
        this.#folders.getOrInsertComputed(folder, () => new Map());
        above = folder;
      }
      const kind = isSubmodule(entry) ? "folder" : entry.mode === "120000" ? "link" : "file";
      this.#folders.get(above)!.set(baseName(relative), kind);
    }
  }

  /** The path within the tree, or undefined where the real disk has the answer, as it has inside a submodule. */
  #inTree(path: Path): string | undefined {
    if (!isWithin(this.checkout.path, path)) return undefined;
    const relative = below(this.checkout.path, path);
    if (this.onDisk.has(relative)) return undefined;
    const submodule = [...foldersAbove(relative), relative].find((above) =>
      isSubmodule(this.entries.get(above))
    );
    const isCheckedOut = submodule && this.#real.node(child(this.checkout.path, submodule)).kind === "folder";
    return isCheckedOut ? undefined : relative;
  }

  #bytes(relative: string): Uint8Array {
    return this.#loaded.getOrInsertComputed(relative, () => {
      const { mode, object } = this.entries.get(relative)!;
      const how = mode === "120000" ? ["blob"] : ["--filters", `--path=${relative}`];
      const bytes = askGitNow(this.reader, ["cat-file", ...how, object]);
      if (bytes) return bytes;
      throw new Failure(`git cannot check out ${relative}`, "check the filter that .gitattributes gives it");
    });
  }

  node(path: Path): Node {
    const relative = this.#inTree(path);
    if (relative === undefined) return this.#real.node(path);
    const entry = this.entries.get(relative);
    if (this.#folders.has(relative) || isSubmodule(entry)) return FOLDER;
    if (entry === undefined) return ABSENT;
    const bytes = (): Uint8Array => this.#bytes(relative);
    if (entry.mode === "120000") return { kind: "link", to: new TextDecoder().decode(bytes()) };
    return {
      kind: "file",
      mode: parseInt(entry.mode, 8) & 0o777,
      // Most files are only listed, and never read.
      get size() {
        return bytes().length;
      },
    };
  }

  list(folder: Path): readonly Child[] {
    const relative = this.#inTree(folder);
    if (relative === undefined) return this.#real.list(folder);
    const children = [...this.#folders.get(relative) ?? []].map(([name, kind]) => ({ name, kind }));
    return children.sort((a, b) => byText(a.name, b.name));
  }

  content(file: Path): Content {
    const relative = this.#inTree(file);
    return relative !== undefined && this.entries.has(relative) ? { bytes: this.#bytes(relative) } : { file };
  }

  digest(file: Path): string {
    return digestOf(this.content(file));
  }

  read(file: Path, limit: number): Uint8Array {
    const content = this.content(file);
    return "bytes" in content ? content.bytes.subarray(0, limit) : this.#real.read(file, limit);
  }
}

export async function diskOfTree(checkout: ScratchCheckout, tree: string): Promise<Disk> {
  const [entries, index, uncommitted] = await Promise.all([
    listTree(checkout, tree),
    readIndex(checkout),
    readStatus(checkout),
  ]);
  const onDisk = new Set<string>();
  for (const [relative, entry] of entries) {
    const staged = index.get(relative);
    if (sameEntry(staged, entry) && staged!.marks.length === 0 && !isSubmodule(entry)) onDisk.add(relative);
  }
  for (const { path, unstaged } of uncommitted) if (unstaged) onDisk.delete(path);
  const hasOtherAttributes = [...entries.keys(), ...index.keys()].some((path) =>
    isAttributesFile(path) && !onDisk.has(path)
  );
  const reader = hasOtherAttributes
    ? await folderWithAttributes(checkout, tree, [...entries.keys()].filter((path) => !onDisk.has(path)))
    : checkout;
  return new TreeDisk(checkout, entries, onDisk, reader);
}
