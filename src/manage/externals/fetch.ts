/** Gets an external into the cache. */
import { downloadKey, type External, type Member } from "../../source/externals/external.ts";
import { membersToPlace } from "../../source/externals/members.ts";
import { writePack } from "../../source/externals/pack.ts";
import { digestOf } from "../../system/bytes.ts";
import { Failure, failure } from "../../system/errors.ts";
import { shellQuote } from "../../system/words.ts";
import type { Context } from "../context.ts";
import { readArchive } from "./archive.ts";
import { fileMember } from "./collector.ts";
import { download, type Fetching } from "./download.ts";
import { readGitFiles } from "./git_files.ts";

/** Progress is shown once a download has taken this long, and then no more often. */
const PROGRESS_MS = 200;
/** With nobody to press Ctrl-C, a download must end by itself. */
const UNATTENDED_MS = 15 * 60_000;

function wrongDigest({ isPinnedByManifest, target }: External, pin: string, found: string): Failure {
  const whose = isPinnedByManifest ? "the manifest" : "the lock";
  return new Failure(
    `it has changed: its SHA-256 is ${found}, and ${whose} has ${pin}`,
    isPinnedByManifest
      ? "if you trust the new one, put its digest in the manifest"
      : `if you trust the new one, run: dotfiler update --externals ${shellQuote(target)}`,
  );
}

async function readMembers(
  external: External,
  pin: string | undefined,
  fetching: Fetching,
): Promise<{ pin: string; members: Member[] }> {
  const { origin } = external;
  if (origin.kind === "git") return await readGitFiles(origin, pin, fetching);
  const blob = await download(origin.url, fetching);
  const bytes = await blob.bytes();
  const digest = digestOf({ bytes });
  if (pin !== undefined && digest !== pin) throw wrongDigest(external, pin, digest);
  return {
    pin: digest,
    members: origin.kind === "file" ? [fileMember("", bytes, false)] : await readArchive(blob),
  };
}

/** With no `pin`, what the address has now. Returns the pin of what is in the cache. Each is tried once a run. */
export async function fetchExternal(
  { cache, attendance, downloadsEndBy }: Context,
  external: External,
  pin: string | undefined,
): Promise<string | Failure> {
  const key = downloadKey(external, pin);
  if (cache.downloads.has(key)) return cache.downloads.get(key)!;
  let shown = Date.now();
  const fetching: Fetching = {
    deadline: downloadsEndBy ?? (attendance?.hasTerminal ? undefined : Date.now() + UNATTENDED_MS),
    progress(text) {
      if (Date.now() - shown < PROGRESS_MS) return;
      shown = Date.now();
      attendance?.progress(`Fetching ${external.name}: ${text}`);
    },
  };
  attendance?.progress(`Fetching ${external.name}`);
  try {
    const found = await readMembers(external, pin, fetching);
    // What cannot be placed is not pinned.
    membersToPlace(external, found.members);
    writePack(external, found.pin, found.members);
    cache.downloads.set(key, found.pin);
  } catch (error) {
    cache.downloads.set(key, failure("fetch it", error));
  }
  attendance?.progress();
  return cache.downloads.get(key)!;
}
