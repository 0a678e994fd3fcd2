import { digestOf, readStart } from "./bytes.ts";
import { ABSENT, type Child, type Content, type Disk, type Node } from "./disk.ts";
import { errorCode, failure, isMissing, unlessMissing } from "./errors.ts";
import { byText, child, parent, type Path, ROOT } from "./path.ts";

/** Deno puts this in place of bytes that are not UTF-8. */
const REPLACEMENT = "\uFFFD";

/** Looks at `path` now. */
export function inspect(path: Path): Node {
  try {
    const info = Deno.lstatSync(path);
    const mode = (info.mode ?? 0) & 0o7777;
    if (info.isDirectory) return { kind: "folder", mode };
    if (info.isFile) {
      const written = info.mtime?.getTime() ?? 0;
      return {
        kind: "file",
        mode,
        size: info.size,
        inode: `${info.dev}:${info.ino}`,
        times: { made: info.birthtime?.getTime() || written, written },
      };
    }
    return info.isSymlink ? readLink(path) : { kind: "special" };
  } catch (error) {
    if (isMissing(error) || errorCode(error) === "ELOOP") return ABSENT;
    throw failure(`look at ${path}`, error);
  }
}

function readLink(path: Path): Node {
  const to = Deno.readLinkSync(path);
  // A link whose text we cannot spell could not be put back.
  const unspellable = to === "" || (to.includes(REPLACEMENT) && !resolves(path));
  return unspellable ? { kind: "special" } : { kind: "link", to };
}

/** As `inspect`. It takes one system call less for a link, and one more for anything else. */
function inspectLikelyLink(path: Path): Node {
  try {
    return readLink(path);
  } catch {
    return inspect(path);
  }
}

function resolves(path: Path): boolean {
  try {
    return Deno.realPathSync(path).includes(REPLACEMENT);
  } catch {
    return false;
  }
}

/** The real files, each looked at once: a plan is made from one consistent picture. */
export class RealDisk implements Disk {
  readonly #nodes = new Map<Path, Node>();
  readonly #digests = new Map<Path, string>();
  /** What stands beside a link is mostly a link too. */
  #folderOfLastLink?: Path;

  #look(path: Path): Node {
    const folder = parent(path);
    // A failed system call costs several times a good one, so none is made below an absent folder.
    if (path !== ROOT && this.#nodes.get(folder)?.kind === "absent") return ABSENT;
    const expectsLink = folder === this.#folderOfLastLink;
    const node = expectsLink ? inspectLikelyLink(path) : inspect(path);
    if (node.kind === "link") this.#folderOfLastLink = folder;
    else if (expectsLink) this.#folderOfLastLink = undefined;
    return node;
  }

  node(path: Path): Node {
    let node = this.#nodes.get(path);
    if (node === undefined) {
      node = this.#look(path);
      this.#nodes.set(path, node);
      // If its folder is absent too, that answers for its neighbours.
      if (node.kind === "absent") this.node(parent(path));
    }
    return node;
  }

  list(folder: Path): readonly Child[] {
    try {
      const found = Array.from(Deno.readDirSync(folder)).sort((a, b) => byText(a.name, b.name));
      return found.map((entry, index): Child => {
        const { name } = entry;
        const misread = name.includes(REPLACEMENT) &&
          (found[index - 1]?.name === name || this.node(child(folder, name)).kind === "absent");
        if (misread) return { name, kind: "unnamable" };
        return {
          name,
          kind: entry.isFile ? "file" : entry.isDirectory ? "folder" : entry.isSymlink ? "link" : "special",
        };
      });
    } catch (error) {
      throw failure(`list ${folder}`, error);
    }
  }

  digest(file: Path): string {
    let digest = this.#digests.get(file);
    if (digest === undefined) {
      try {
        digest = digestOf(this.content(file));
      } catch (error) {
        throw failure(`read ${file}`, error);
      }
      this.#digests.set(file, digest);
    }
    return digest;
  }

  content(file: Path): Content {
    const node = this.#nodes.get(file);
    return node?.kind === "file" ? { file, size: node.size, written: node.times?.written } : { file };
  }

  read(file: Path, limit: number): Uint8Array {
    const node = this.node(file);
    try {
      return readStart(file, Math.min(limit, node.kind === "file" ? node.size : 0));
    } catch (error) {
      throw failure(`read ${file}`, error);
    }
  }
}

/** The names in a folder, in no order. None if there is no such folder. */
export function namesInFolder(folder: Path): string[] {
  return unlessMissing(() => Array.from(Deno.readDirSync(folder), ({ name }) => name)) ?? [];
}
