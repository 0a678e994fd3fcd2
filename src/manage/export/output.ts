/** Where an archive goes, and getting it there whole. */
import { loadRecord } from "../../apply/record_file.ts";
import { locationOf, repoHolding } from "../../plan/location.ts";
import { writeAll } from "../../system/bytes.ts";
import { follow } from "../../system/disk.ts";
import { removeIfPresent } from "../../system/durable.ts";
import { errorCode, Failure, failure, Misuse, unlessMissing } from "../../system/errors.ts";
import { typedPath } from "../../system/machine_paths.ts";
import { giveToUser } from "../../system/owner.ts";
import { baseName, child, isWithin, parent, type Path } from "../../system/path.ts";
import { RealDisk } from "../../system/real_disk.ts";
import { onStop } from "../../system/signals.ts";
import { sleep } from "../../system/timer.ts";
import type { Context } from "../context.ts";

export type ArchiveOutput =
  | { readonly kind: "standard output" }
  /** A FIFO or a device, which is written to and never replaced. */
  | { readonly kind: "stream"; readonly path: Path }
  | FileOutput;

interface FileOutput {
  readonly kind: "file";
  /** With every link followed. */
  readonly path: Path;
  /** Whether a file with something in it is there. */
  readonly isTaken: boolean;
  /** That of the file which is there. */
  readonly mode?: number;
}

const ELSEWHERE = "give -o another path, such as ~/home.tar";

/** A signal is heard only between two writes, and only if we pause. */
const PAUSE_AFTER_BYTES = 1024 * 1024;

function refuseTerminal(sink: { isTerminal(): boolean }): void {
  if (!sink.isTerminal()) return;
  throw new Misuse(
    "an archive is not written to a terminal",
    "name a file with -o, or pipe it: dotfiler export | ssh HOST tar -xf -; -D lists what is in it",
  );
}

/** `typed` is the value of `-o`. */
export function findOutput(
  context: Context,
  typed: string | undefined,
  { dryRun }: { dryRun: boolean },
): ArchiveOutput {
  if (typed === undefined || typed === "-" || typed === "/dev/stdout") {
    if (!dryRun) refuseTerminal(Deno.stdout);
    return { kind: "standard output" };
  }
  const named = typedPath(context.machinePaths, typed);
  let present: Deno.FileInfo | undefined;
  try {
    present = unlessMissing(() => Deno.statSync(named));
  } catch (error) {
    throw failure(`write ${named}`, error);
  }
  if (present?.isDirectory || typed.endsWith("/")) {
    throw new Failure(`${named} is a folder's name`, `give -o a file, such as ${child(named, "home.tar")}`);
  }
  if (present && !present.isFile) return { kind: "stream", path: named };

  const disk = new RealDisk();
  const path = follow(disk, named);
  if (repoHolding(context, path)) {
    throw new Failure(
      `the archive cannot go to ${named}: that ${path === named ? "is in" : "leads into"} the repo`,
      ELSEWHERE,
    );
  }
  if (isWithin(context.stateFolder, path)) {
    throw new Failure(`the archive cannot go to ${named}: that is in dotfiler's own state`, ELSEWHERE);
  }
  if (disk.node(parent(path)).kind !== "folder") {
    throw new Failure(`there is no folder ${parent(path)}`, `make it, or ${ELSEWHERE}`);
  }
  return { kind: "file", path, isTaken: (present?.size ?? 0) > 0, mode: present && present.mode! & 0o666 };
}

/** No answer lets an archive replace a file that is wanted, or that was placed for another profile. */
export function checkNotTracked(context: Context, output: ArchiveOutput, wanted: readonly Path[]): void {
  if (output.kind !== "file") return;
  const disk = new RealDisk();
  const isOutput = (target: Path): boolean =>
    baseName(target) === baseName(output.path) && locationOf(disk, target).realPath === output.path;
  if (![...wanted, ...loadRecord(context.store).record.keys()].some(isOutput)) return;
  throw new Failure(`the archive cannot go to ${output.path}: that is one of your tracked files`, ELSEWHERE);
}

async function copyTo(
  sink: { writeSync(bytes: Uint8Array): number },
  archive: ReadableStream<Uint8Array>,
): Promise<void> {
  let sincePause = 0;
  for await (const chunk of archive) {
    writeAll(sink, chunk);
    sincePause += chunk.length;
    if (sincePause < PAUSE_AFTER_BYTES) continue;
    sincePause = 0;
    await sleep(0);
  }
}

/** The archive gets its name only when all of it is on disk. */
async function writeFile(
  output: FileOutput,
  archive: ReadableStream<Uint8Array>,
  isPrivate: boolean,
): Promise<void> {
  const temporary = child(parent(output.path), `.dotfiler-export-${crypto.randomUUID()}`);
  using _cleanUp = onStop(() => removeIfPresent(temporary));
  const mode = isPrivate ? 0o600 : output.mode ?? 0o666;
  using file = Deno.openSync(temporary, { write: true, createNew: true, mode });
  try {
    giveToUser(temporary);
    await copyTo(file, archive);
    file.syncSync();
    Deno.renameSync(temporary, output.path);
  } catch (error) {
    removeIfPresent(temporary);
    throw error;
  }
}

export async function writeOutput(
  output: ArchiveOutput,
  archive: ReadableStream<Uint8Array>,
  { isPrivate }: { isPrivate: boolean },
): Promise<void> {
  try {
    if (output.kind === "file") await writeFile(output, archive, isPrivate);
    else if (output.kind === "standard output") await copyTo(Deno.stdout, archive);
    else {
      using stream = Deno.openSync(output.path, { write: true });
      refuseTerminal(stream);
      await copyTo(stream, archive);
    }
  } catch (error) {
    // The reader has seen enough, or has failed and says so itself.
    if (errorCode(error) !== "EPIPE") {
      throw failure(`write ${"path" in output ? output.path : "the archive"}`, error);
    }
  }
}
