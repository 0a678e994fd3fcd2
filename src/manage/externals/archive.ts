/** The members of a tar or zip archive. Its first bytes tell which it is. */
import { createTarDecoder } from "modern-tar";
import type { Member } from "../../source/externals/external.ts";
import { plainName } from "../../source/externals/members.ts";
import { Failure, messageOf } from "../../system/errors.ts";
import { LIMITS } from "../../system/limits.ts";
import { spawn } from "../../system/process.ts";
import { Collector, overTheLimit } from "./collector.ts";

type Bytes = ReadableStream<Uint8Array>;

/** By their first bytes, the compressions that need a program. */
const PROGRAMS = [["fd377a585a00", "xz"], ["425a68", "bzip2"], ["28b52ffd", "zstd"]] as const;

const FILE_KIND = 0o170000;
const LINK = 0o120000;

async function readTar(stream: Bytes, collector: Collector): Promise<void> {
  let total = 0;
  // Padding and headers count too, or a small archive could be read for ever.
  const limited = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, controller) {
      if ((total += chunk.length) > LIMITS.externalBytes) throw overTheLimit();
      controller.enqueue(chunk);
    },
  });
  for await (
    const { header, body } of stream.pipeThrough(limited).pipeThrough(createTarDecoder({ strict: true }))
  ) {
    const { name, type = "file", size, mode = 0, linkname = "" } = header;
    collector.makeRoom(size);
    const bytes = await new Response(body).bytes();
    if (type === "file") collector.addFile(name, bytes, mode);
    else if (type === "symlink") collector.addLink(name, linkname);
    else if (type === "link") collector.addHardLink(name, linkname);
    else if (type !== "directory") {
      throw new Failure(
        `its entry ${JSON.stringify(name)} is a FIFO or a device`,
        "check that it is the right address",
      );
    } else if (!/^[./]*$/.test(name)) plainName(name);
  }
}

async function readZip(archive: Blob, collector: Collector): Promise<void> {
  const { BlobReader, Uint8ArrayWriter, ZipReader } = await import("@zip.js/zip.js");
  const reader = new ZipReader(new BlobReader(archive), { useWebWorkers: false, checkSignature: true });
  // The collector checks the names, in the same way for every kind of archive.
  for await (const entry of reader.getEntriesGenerator({ filenameValidation: "tolerant" })) {
    // The library stops at an entry that turns out larger than it says.
    collector.makeRoom(entry.uncompressedSize);
    if (entry.directory) continue;
    const bytes = await entry.getData(new Uint8ArrayWriter());
    const mode = entry.externalFileAttributes >>> 16;
    if ((mode & FILE_KIND) === LINK) collector.addLink(entry.filename, new TextDecoder().decode(bytes));
    else collector.addFile(entry.filename, bytes, mode);
  }
}

async function readThrough(program: string, archive: Blob, collector: Collector): Promise<void> {
  await using running = spawn(program, { args: ["-dc"], stdin: "piped", stdout: "piped", stderr: "null" });
  // A program that stops reading has failed, and its exit code says so.
  archive.stream().pipeTo(running.stdin).catch(() => {});
  await readTar(running.stdout, collector);
  if (!(await running.status).success) throw new Error(`${program} could not read it`);
}

export async function readArchive(archive: Blob): Promise<Member[]> {
  const collector = new Collector();
  const start = (await archive.slice(0, 6).bytes()).toHex();
  const program = PROGRAMS.find(([bytes]) => start.startsWith(bytes))?.[1];
  try {
    if (/^504b0(304|506)/.test(start)) await readZip(archive, collector);
    else if (start.startsWith("1f8b")) {
      await readTar(archive.stream().pipeThrough(new DecompressionStream("gzip")), collector);
    } else await (program ? readThrough(program, archive, collector) : readTar(archive.stream(), collector));
    return collector.members;
  } catch (error) {
    if (error instanceof Failure) throw error;
    throw new Failure(
      `it is cut off, damaged, or no tar or zip archive (${messageOf(error)})`,
      "check the address; to place it as one file, set archive = false",
    );
  }
}
