/** The fallback for when git cannot reach a remote on GitHub: asks the REST API for the branch's commit. */
import { messageOf } from "../system/errors.ts";
import { VERSION } from "../system/self.ts";

/** What is kept between checks. */
export interface ApiMemory {
  /** The rate limit's end, in ms since 1970. */
  notBefore?: number;
  /** By address. */
  seen?: Record<string, { etag: string; sha: string }>;
}

export type ApiAnswer = { readonly sha: string } | { readonly reason: string };

const MOST_REDIRECTS = 5;
const MOST_BODY_BYTES = 1024;
const MINUTE = 60_000;

function apiBase(): URL | null {
  return URL.parse((Deno.env.get("DOTFILER_GITHUB_API") || "https://api.github.com").replace(/\/*$/, "/"));
}

/** The API's address for a branch, if the remote (in https, ssh or scp form) is on GitHub or on the API's own host. */
export function commitAddress(remote: string, branch: string): URL | undefined {
  const [, host = "", owner, name] =
    /^(?:[a-z+]+:\/\/(?:[^@/]*@)?([^:/]+)(?::\d*)?\/)([\w.-]+)\/([\w.-]+?)(?:\.git)?\/?$/.exec(remote) ??
      /^(?:[^@/]*@)?([^:/]+):\/?([\w.-]+)\/([\w.-]+?)(?:\.git)?\/?$/.exec(remote) ?? [];
  const base = apiBase();
  const ours = /^(www\.|ssh\.)?github\.com$/i.test(host) ||
    [host, `api.${host}`].includes(base?.hostname ?? "-");
  if (!base || !ours) return undefined;
  return new URL(
    `repos/${owner}/${name}/commits/${branch.split("/").map(encodeURIComponent).join("/")}`,
    base,
  );
}

function token(): string | undefined {
  return Deno.env.get("GH_TOKEN")?.trim() || Deno.env.get("GITHUB_TOKEN")?.trim() || undefined;
}

/** Redirects are followed by hand, so that the token goes to the API's own origin and nowhere else. */
async function request(address: URL, etag: string | undefined, signal: AbortSignal): Promise<Response> {
  for (let url = address, hops = 0; hops <= MOST_REDIRECTS; hops++) {
    const headers = new Headers({
      Accept: "application/vnd.github.sha",
      "User-Agent": `dotfiler/${VERSION}`,
    });
    if (etag) headers.set("If-None-Match", etag);
    if (token() && url.origin === address.origin) headers.set("Authorization", `Bearer ${token()}`);
    const response = await fetch(url, { headers, signal, redirect: "manual" });
    const next = [301, 302, 303, 307, 308].includes(response.status) && response.headers.get("location");
    if (!next) return response;
    await response.body?.cancel();
    url = new URL(next, url);
    if (!/^https?:$/.test(url.protocol)) throw new Error("it redirects away from HTTP");
  }
  throw new Error("it redirects too often");
}

async function shortBody({ body }: Response): Promise<string> {
  let text = "";
  for await (const chunk of body?.pipeThrough(new TextDecoderStream()) ?? []) {
    text += chunk;
    if (text.length > MOST_BODY_BYTES) break;
  }
  return text.trim();
}

/** GitHub's order: `retry-after`; else the reset time if no request is left; else a minute. */
function limitEnd(headers: Headers): number {
  const now = Date.now();
  const retry = headers.get("retry-after");
  const spent = (headers.get("x-ratelimit-remaining") ?? "0") === "0";
  const end = retry
    ? (/^\d+$/.test(retry) ? now + Number(retry) * 1000 : Date.parse(retry))
    : spent
    ? Number(headers.get("x-ratelimit-reset") ?? NaN) * 1000
    : NaN;
  return Number.isNaN(end) ? now + MINUTE : Math.min(end, now + 24 * 60 * MINUTE);
}

const MEANINGS: Readonly<Record<number, string>> = {
  401: "the token in GH_TOKEN or GITHUB_TOKEN was refused",
  403: "a rate limit, or no access",
  404: "no such repo, or a private one that needs GH_TOKEN",
  409: "the repo is empty",
  422: "no such branch",
  429: "a rate limit",
};

/** Never throws. `memory` is updated in place. */
export async function askGitHub(address: URL, memory: ApiMemory, deadline: number): Promise<ApiAnswer> {
  if (memory.notBefore && Date.now() < memory.notBefore) {
    return { reason: `GitHub's rate limit lasts until ${new Date(memory.notBefore).toISOString()}` };
  }
  if (/[^\x21-\x7e]/.test(token() ?? "")) {
    return { reason: "the GitHub token holds characters that no token has" };
  }
  const seen = memory.seen?.[address.href];
  const signal = AbortSignal.timeout(Math.max(1, deadline - Date.now()));
  try {
    const response = await request(address, seen?.etag, signal);
    const { status, headers } = response;
    if (status === 403 || status === 429) memory.notBefore = limitEnd(headers);
    const body = await shortBody(response);
    if (status === 304 && seen) return { sha: seen.sha };
    if (status !== 200) {
      return { reason: `GitHub answered ${status}${MEANINGS[status] ? `: ${MEANINGS[status]}` : ""}` };
    }
    if (!/^([\da-f]{40}|[\da-f]{64})$/i.test(body)) return { reason: "GitHub's answer is not a commit" };
    const [sha, etag] = [body.toLowerCase(), headers.get("etag")];
    if (etag) memory.seen = { ...memory.seen, [address.href]: { etag, sha } };
    return { sha };
  } catch (error) {
    return {
      reason: signal.aborted
        ? "GitHub did not answer in time"
        : `GitHub cannot be reached: ${messageOf(error)}`,
    };
  }
}
