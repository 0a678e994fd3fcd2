import { findSecret } from "../../source/secret_guard.ts";
import { type Disk, type Node, tryFollow } from "../../system/disk.ts";
import type { Path } from "../../system/path.ts";
import { octal } from "../../system/words.ts";
import type { Facts, Pane } from "../view.ts";

const MOST_BYTES = 32 * 1024;

/** The start of a file, or the names in a folder. A secret is not shown to whoever looks over a shoulder. */
export function filePane(disk: Disk, path: Path): Pane {
  const say = (text: string): Pane => ({ title: "File", lines: [[["dim", text]]], prose: true });
  const real = tryFollow(disk, path);
  const kind = real && disk.node(real).kind;
  if (kind === "folder") {
    return {
      title: "Folder",
      lines: disk.list(real!).map(({ name, kind }) => [kind === "folder" ? ["blue", `${name}/`] : name]),
    };
  }
  if (kind !== "file") {
    return say(kind === "special" ? "A socket, a FIFO or a device." : "A link that leads nowhere.");
  }
  const bytes = disk.read(real!, MOST_BYTES);
  const secret = findSecret(path, { bytes });
  if (secret) return say(`Not shown: ${secret}.`);
  if (bytes.length === 0 || bytes.includes(0)) {
    return say(bytes.length === 0 ? "An empty file." : "A binary file.");
  }
  return { title: "File", lines: new TextDecoder().decode(bytes).split(/\r?\n/).map((line) => [line]) };
}

export function fileFacts(node: Node): Facts {
  return {
    mode: "mode" in node && octal(node.mode),
    size: node.kind === "file" && `${node.size} bytes`,
  };
}
