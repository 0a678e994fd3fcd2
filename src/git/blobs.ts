/** Files' bytes exactly as git stores them. */
import { Failure } from "../system/errors.ts";
import { feed, spawn } from "../system/process.ts";
import { git, gitCall, type GitFolder, pathOf } from "./run.ts";

/** Reads a stream by lines and by counts of bytes. */
class ByteReader {
  #rest: Uint8Array = new Uint8Array();

  constructor(private readonly stream: ReadableStreamDefaultReader<Uint8Array>) {}

  async #fill(): Promise<boolean> {
    if (this.#rest.length === 0) this.#rest = (await this.stream.read()).value ?? this.#rest;
    return this.#rest.length > 0;
  }

  #take(count: number): Uint8Array {
    const taken = this.#rest.subarray(0, count);
    this.#rest = this.#rest.subarray(count);
    return taken;
  }

  async line(): Promise<string> {
    let text = "";
    while (!text.endsWith("\n") && await this.#fill()) {
      const end = this.#rest.indexOf(10);
      text += new TextDecoder().decode(this.#take(end < 0 ? this.#rest.length : end + 1));
    }
    return text.trimEnd();
  }

  /** Undefined if the stream ends first. */
  async bytes(count: number): Promise<Uint8Array | undefined> {
    const bytes = new Uint8Array(count);
    for (let filled = 0; filled < count;) {
      if (!await this.#fill()) return undefined;
      const part = this.#take(count - filled);
      bytes.set(part, filled);
      filled += part.length;
    }
    return bytes;
  }
}

/** The blobs in the order given, one in memory at a time. */
export async function* readBlobs(folder: GitFolder, objects: readonly string[]): AsyncGenerator<Uint8Array> {
  if (objects.length === 0) return;
  const call = gitCall(folder, ["cat-file", "--batch"]);
  await using running = spawn("git", { ...call, stdin: "piped", stdout: "piped", stderr: "null" });
  const fed = feed(running, `${objects.join("\n")}\n`);
  const reader = new ByteReader(running.stdout.getReader());
  for (const object of objects) {
    const size = / blob (\d+)$/.exec(await reader.line())?.[1];
    const bytes = size === undefined ? undefined : await reader.bytes(Number(size));
    if (bytes === undefined) {
      throw new Failure(
        `git cannot read the object ${object} in ${pathOf(folder)}`,
        "run: dotfiler git fsck",
      );
    }
    await reader.line();
    yield bytes;
  }
  await fed;
}

export async function readBlob(folder: GitFolder, object: string): Promise<Uint8Array> {
  const [bytes] = await Array.fromAsync(readBlobs(folder, [object]));
  return bytes!;
}

export async function writeBlob(folder: GitFolder, bytes: Uint8Array): Promise<string> {
  return (await git(folder, ["hash-object", "-w", "--stdin", "--no-filters"], { input: bytes })).trim();
}

/** The blobs that `tree` has at these paths. */
export async function findBlobs(
  folder: GitFolder,
  tree: string,
  paths: readonly string[],
): Promise<Map<string, string>> {
  const asked = paths.filter((path) => !/[\r\n]/.test(path));
  const found = new Map<string, string>();
  if (asked.length === 0) return found;
  const input = asked.map((path) => `${tree}:${path}\n`).join("");
  const answers = (await git(folder, ["cat-file", "--batch-check"], { input })).split("\n");
  asked.forEach((path, index) => {
    const object = /^([\da-f]+) blob \d+$/.exec(answers[index]!)?.[1];
    if (object) found.set(path, object);
  });
  return found;
}
