/**
 * What was fetched, as one file of the cache: the length of an index, that index as JSON, and each file's bytes. So it
 * is whole or absent, and no name that a stranger chose is ever a path in the cache.
 */
import { digestOf, readAt, utf8, writeAll } from "../../system/bytes.ts";
import { makePrivateFolder, removeIfPresent } from "../../system/durable.ts";
import { Failure, failure, isMissing } from "../../system/errors.ts";
import { giveToUser } from "../../system/owner.ts";
import { child, parent, type Path } from "../../system/path.ts";
import { namesInFolder } from "../../system/real_disk.ts";
import { downloadKey, type External, type Member } from "./external.ts";

export interface Pack {
  readonly members: readonly Member[];
  /** A time for the files that are placed from it. It is a while ago, so that any edit gives them another. */
  readonly written: number;
}

type Line = [name: string, to: string] | [name: string, size: number, digest: string, isExecutable: boolean];

interface Index {
  readonly written: number;
  readonly lines: readonly Line[];
}

const LENGTH_DIGITS = 12;
/** Older versions stay for a while, so that an undo needs no network. */
const VERSIONS_KEPT = 3;
/** The coarsest times that a file system keeps. */
const TIME_STEP_MS = 2000;

function packFile(external: External, pin: string): Path {
  const folder = digestOf({ bytes: utf8(downloadKey(external, undefined)) }).slice(0, 32);
  return child(external.cacheFolder, `${folder}/${pin}`);
}

function readChecked(pack: Path, start: number, size: number, digest: string): Uint8Array {
  const bytes = readAt(pack, start, size);
  if (digestOf({ bytes }) === digest) return bytes;
  removeIfPresent(pack);
  throw new Failure(`the cached download ${pack} was damaged, and has been removed`, "run the command again");
}

/** Undefined if the cache does not have it whole. */
export function readPack(external: External, pin: string): Pack | undefined {
  const path = packFile(external, pin);
  const textAt = (start: number, length: number): string =>
    new TextDecoder().decode(readAt(path, start, length));
  try {
    const packSize = Deno.statSync(path).size;
    const indexSize = Number(textAt(0, LENGTH_DIGITS));
    if (!(indexSize > 0 && indexSize < packSize)) return undefined;
    const { written, lines }: Index = JSON.parse(textAt(LENGTH_DIGITS, indexSize));
    let end = LENGTH_DIGITS + indexSize;
    const members = lines.map((line): Member => {
      if (line.length === 2) return { kind: "link", name: line[0], to: line[1] };
      const [name, size, digest, isExecutable] = line;
      const start = end;
      end += size;
      return {
        kind: "file",
        name,
        size,
        digest,
        isExecutable,
        read: () => readChecked(path, start, size, digest),
      };
    });
    return end === packSize ? { members, written } : undefined;
  } catch (error) {
    if (isMissing(error) || error instanceof SyntaxError || error instanceof TypeError) return undefined;
    throw failure(`read ${path}`, error);
  }
}

function removeOldVersions(folder: Path): void {
  const files = namesInFolder(folder).map((name) => child(folder, name));
  const timeOf = (file: Path): number => Deno.statSync(file).mtime?.getTime() ?? 0;
  files.sort((a, b) => timeOf(b) - timeOf(a)).slice(VERSIONS_KEPT).forEach(removeIfPresent);
}

export function writePack(external: External, pin: string, members: readonly Member[]): void {
  const path = packFile(external, pin);
  const temporary = `${path}.${Deno.pid}` as Path;
  const lines = members.map((member): Line =>
    member.kind === "link"
      ? [member.name, member.to]
      : [member.name, member.size, member.digest, member.isExecutable]
  );
  const written = (Math.floor(Date.now() / TIME_STEP_MS) - 1) * TIME_STEP_MS;
  const index = utf8(JSON.stringify({ written, lines } satisfies Index));
  makePrivateFolder(parent(path), external.cacheFolder);
  try {
    using file = Deno.openSync(temporary, { write: true, create: true, truncate: true, mode: 0o600 });
    giveToUser(temporary);
    writeAll(file, utf8(String(index.length).padStart(LENGTH_DIGITS, "0")));
    writeAll(file, index);
    for (const member of members) if (member.kind === "file") writeAll(file, member.read());
    file.syncSync();
    Deno.renameSync(temporary, path);
    removeOldVersions(parent(path));
  } catch (error) {
    removeIfPresent(temporary);
    throw failure(`write ${path}`, error);
  }
}
