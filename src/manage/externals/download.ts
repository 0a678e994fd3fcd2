/** One file from an address, within the limits of size and time. */
import type { Deadline } from "../../git/network.ts";
import { Failure, messageOf } from "../../system/errors.ts";
import { LIMITS } from "../../system/limits.ts";
import { VERSION } from "../../system/self.ts";
import { startTimer } from "../../system/timer.ts";
import { byteCount, withoutCredentials } from "../../system/words.ts";
import { overTheLimit } from "./collector.ts";

export interface Fetching {
  readonly deadline: Deadline;
  /** Told how far it has got, in words. */
  readonly progress: (text: string) => void;
}

const LONGEST_SILENCE_MS = 30_000;
const TRY_AGAIN = "check the network and that address, then run: dotfiler setup -u";

function checkResponse(url: string, response: Response): void {
  if (!response.ok) throw new Failure(`the server answered ${response.status}`, TRY_AGAIN);
  if (/^https:/i.test(url) && response.url.startsWith("http:")) {
    throw new Failure(
      `it redirects to ${withoutCredentials(response.url)}, which is not encrypted`,
      "if you trust that address, write it in the manifest",
    );
  }
  if (Number(response.headers.get("content-length")) > LIMITS.externalBytes) throw overTheLimit();
}

export async function download(url: string, { deadline = Infinity, progress }: Fetching): Promise<Blob> {
  const stop = new AbortController();
  /** Gives up if the server says nothing for long. */
  const inTime = async <T>(waiting: () => Promise<T>): Promise<T> => {
    using _timer = startTimer(
      Math.max(0, Math.min(LONGEST_SILENCE_MS, deadline - Date.now())),
      () => stop.abort(),
    );
    return await waiting();
  };
  const chunks: Uint8Array<ArrayBuffer>[] = [];
  let [received, hasAnswered] = [0, false];
  try {
    // A server must not compress it on the way, or the digest would depend on the server.
    const headers = { "User-Agent": `dotfiler/${VERSION}`, "Accept-Encoding": "identity" };
    const response = await inTime(() => fetch(url, { headers, signal: stop.signal }));
    checkResponse(url, response);
    hasAnswered = true;
    const total = Number(response.headers.get("content-length"));
    const reader = response.body?.getReader();
    while (reader) {
      const { value: chunk } = await inTime(() => reader.read());
      if (chunk === undefined) break;
      received += chunk.length;
      if (received > LIMITS.externalBytes) throw overTheLimit();
      chunks.push(chunk);
      progress(total ? `${byteCount(received)} of ${byteCount(total)}` : byteCount(received));
    }
    return new Blob(chunks);
  } catch (error) {
    if (error instanceof Failure) throw error;
    if (stop.signal.aborted) throw new Failure("the server did not answer in time", TRY_AGAIN);
    if (hasAnswered) throw new Failure(`the download was cut off after ${byteCount(received)}`, TRY_AGAIN);
    const cause = messageOf((error as Error).cause ?? error).replace(
      /^error sending request for url \(.*?\): /,
      "",
    );
    throw new Failure(withoutCredentials(cause), TRY_AGAIN);
  } finally {
    stop.abort();
  }
}
