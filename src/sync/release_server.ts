/** Which version a release's address offers. Its `SHA256SUMS` names the archives, so one small request tells. */
import { canParse, compare, parse } from "@std/semver";
import type { Deadline } from "../git/network.ts";
import { Failure, messageOf } from "../system/errors.ts";
import { VERSION } from "../system/self.ts";
import { withoutCredentials } from "../system/words.ts";

const MOST_CHARACTERS = 64 * 1024;
/** With no deadline a user is waiting, and a server that says nothing for this long will not answer. */
const LONGEST_WAIT_MS = 30_000;
const CHECK_ADDRESS = "check the network and that address; DOTFILER_RELEASE_URL gives another address";

/** Positive if `a` is the newer. */
export function compareVersions(a: string, b: string): number {
  return compare(parse(a), parse(b));
}

async function readSums(address: string, signal: AbortSignal): Promise<string> {
  // As get.sh does, it takes the rest for a path, with no escapes.
  if (address.startsWith("file://")) return await Deno.readTextFile(address.slice("file://".length));
  const response = await fetch(address, { signal, headers: { "User-Agent": `dotfiler/${VERSION}` } });
  let text = "";
  for await (const chunk of response.body?.pipeThrough(new TextDecoderStream()) ?? []) {
    text += chunk;
    if (text.length > MOST_CHARACTERS) break;
  }
  if (!response.ok) throw new Error(`the server answered ${response.status}`);
  return text;
}

export async function offeredVersion(url: string, deadline: Deadline): Promise<string> {
  if (!/^(https?:\/\/|file:\/\/\/)/.test(url)) {
    throw new Failure(
      `${withoutCredentials(url)} is not an address`,
      "start DOTFILER_RELEASE_URL with https://, http:// or file:///",
    );
  }
  const address = `${url}/SHA256SUMS`;
  const signal = AbortSignal.timeout(
    Math.max(1, Math.min(LONGEST_WAIT_MS, (deadline ?? Infinity) - Date.now())),
  );
  const sums = await readSums(address, signal).catch((error: unknown) => {
    const cause = signal.aborted
      ? "the server did not answer in time"
      : messageOf((error as Error).cause ?? error);
    throw new Failure(withoutCredentials(`cannot download ${address}: ${cause}`), CHECK_ADDRESS);
  });
  const platform = `${Deno.build.os === "darwin" ? "macos" : "linux"}-${
    Deno.build.arch === "aarch64" ? "arm64" : "x64"
  }`;
  const version = new RegExp(`^[0-9a-f]{64} [ *]dotfiler-(\\d[0-9A-Za-z.+-]*)-${platform}\\.tar\\.gz$`, "m")
    .exec(sums)?.[1];
  if (version !== undefined && canParse(version)) return version;
  throw new Failure(`${withoutCredentials(address)} names no archive for ${platform}`, CHECK_ADDRESS);
}
