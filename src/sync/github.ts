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

const PUBLIC_API = "https://api.github.com/";

/** A remote as a URL, and in scp's form. Each gives the host, the owner and the name. */
const REMOTE_FORMS = [
  /^(?:https?|git|ssh|git\+ssh|ssh\+git):\/\/(?:[^@/?#\\]*@)?([\w.-]+)(?::\d*)?\/([\w.-]+)\/([\w.-]+?)(?:\.git)?\/?$/,
  /^(?:[^@/:]*@)?([\w.-]+):\/?([\w.-]+)\/([\w.-]+?)(?:\.git)?\/?$/,
];

export class ApiAddress extends URL {
  /** `tokenVariables` are those whose token may be sent there, the preferred one first. */
  constructor(path: string, base: URL, readonly tokenVariables: readonly string[]) {
    super(path, base);
  }
}

const TOKEN_VARIABLES = ["GH_TOKEN", "GITHUB_TOKEN"];

/** Those that `gh` reads for the host of this API come first. */
function tokenVariablesOf({ hostname, protocol }: URL): string[] {
  const isGitHubsOwn = /\.(github|ghe)\.com$/.test(`.${hostname}`);
  if (isGitHubsOwn) return protocol === "https:" ? TOKEN_VARIABLES : [];
  return ["GH_ENTERPRISE_TOKEN", "GITHUB_ENTERPRISE_TOKEN", ...TOKEN_VARIABLES];
}

/** The API that answers for the remotes on a host. */
function apiFor(host: string): { base: URL; isHostsOwn: boolean } | undefined {
  const named = URL.parse((Deno.env.get("DOTFILER_GITHUB_API") || PUBLIC_API).replace(/\/*$/, "/"));
  if (!named) return undefined;
  if ([host, `api.${host}`].includes(named.hostname)) return { base: named, isHostsOwn: true };
  if (!/^(www\.|ssh\.)?github\.com$/.test(host)) return undefined;
  // A server on this machine may stand in for github.com. Any other has repos of its own.
  return /^(localhost|127(\.\d+){3}|\[::1\])$/.test(named.hostname)
    ? { base: named, isHostsOwn: false }
    : { base: new URL(PUBLIC_API), isHostsOwn: true };
}

/** The API's address for a branch, if the remote is on github.com or on the host of `DOTFILER_GITHUB_API`. */
export function commitAddress(remote: string, branch: string): ApiAddress | undefined {
  const [, host, owner, name] = REMOTE_FORMS.map((form) => form.exec(remote)).find(Boolean) ?? [];
  const api = host && apiFor(host.toLowerCase());
  if (!api || [owner, name].some((part) => part === "." || part === "..")) return undefined;
  const path = `repos/${owner}/${name}/commits/${branch.split("/").map(encodeURIComponent).join("/")}`;
  return new ApiAddress(path, api.base, api.isHostsOwn ? tokenVariablesOf(api.base) : []);
}

function variableInUse({ tokenVariables }: ApiAddress): string | undefined {
  return tokenVariables.find((name) => Deno.env.get(name)?.trim());
}

function tokenFor(address: ApiAddress): string | undefined {
  const variable = variableInUse(address);
  return variable && Deno.env.get(variable)?.trim();
}

/** Redirects are followed by hand, so that the token goes to the API's own origin and nowhere else. */
async function request(
  address: ApiAddress,
  etag: string | undefined,
  signal: AbortSignal,
): Promise<Response> {
  let token = tokenFor(address);
  for (let url: URL = address, hops = 0; hops <= MOST_REDIRECTS; hops++) {
    const headers = new Headers({
      Accept: "application/vnd.github.sha",
      "User-Agent": `dotfiler/${VERSION}`,
    });
    if (etag) headers.set("If-None-Match", etag);
    if (token) headers.set("Authorization", `Bearer ${token}`);
    const response = await fetch(url, { headers, signal, redirect: "manual" });
    const next = [301, 302, 303, 307, 308].includes(response.status) && response.headers.get("location");
    if (!next) return response;
    await response.body?.cancel();
    url = new URL(next, url);
    if (!/^https?:$/.test(url.protocol)) throw new Error("it redirects away from HTTP");
    // Also if a later redirect leads back: another server would have chosen what is asked.
    if (url.origin !== address.origin) token = undefined;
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

function meaningOf(status: number, address: ApiAddress): string | undefined {
  const [preferred, used] = [address.tokenVariables[0], variableInUse(address)];
  const needed = preferred ? `a token in ${preferred}` : "a token, and none is sent to this address";
  const meanings: Readonly<Record<number, string>> = {
    401: used ? `the token in ${used} was refused` : `it needs ${needed}`,
    403: "a rate limit, or no access",
    404: `no such repo, or a private one that needs ${needed}`,
    409: "the repo is empty",
    422: "no such branch",
    429: "a rate limit",
  };
  return meanings[status];
}

/** Never throws. `memory` is updated in place. */
export async function askGitHub(
  address: ApiAddress,
  memory: ApiMemory,
  deadline: number,
): Promise<ApiAnswer> {
  if (memory.notBefore && Date.now() < memory.notBefore) {
    return { reason: `GitHub's rate limit lasts until ${new Date(memory.notBefore).toISOString()}` };
  }
  if (/[^\x21-\x7e]/.test(tokenFor(address) ?? "")) {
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
      const meaning = meaningOf(status, address);
      return { reason: `GitHub answered ${status}${meaning ? `: ${meaning}` : ""}` };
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
