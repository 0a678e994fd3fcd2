/** `check-updates`: is there anything to take? It changes nothing but the stamp and git's fetched objects. */
import { type Checkout, openCheckout } from "../git/checkout.ts";
import { Unreachable } from "../git/network.ts";
import { askGit, isAncestor } from "../git/run.ts";
import { findUpstream, type Gap, gapTo, type RemoteBranch } from "../git/upstream.ts";
import type { Context } from "../manage/context.ts";
import { makePrivateFolder, removeTree } from "../system/durable.ts";
import { Failure, unlessMissing } from "../system/errors.ts";
import { tryLock } from "../system/lock.ts";
import { child, type Path } from "../system/path.ts";
import { componentsBehind } from "./components.ts";
import { type ApiAddress, type ApiMemory, askGitHub, commitAddress } from "./github.ts";
import { fetchBranch } from "./remote.ts";
import { findNewerDotfiler } from "./self_check.ts";
import { secondsFromNow, updateSettings } from "./settings.ts";
import { type CheckResult, epochNow, isDue, readStamp, type Stamp, writeStamp } from "./stamp.ts";
import type { Trace } from "./trace.ts";

const DAY_MS = 24 * 60 * 60 * 1000;

export const OTHER_CHECK = "another check is running";

/** The update lock, or why it cannot be had now. */
export function takeUpdateLock({ machinePaths: { cache } }: Context): Disposable | string {
  const path = child(cache, "update.lock");
  makePrivateFolder(cache, cache);
  // The zsh tool locked by making a folder of this name, and could leave it behind.
  const info = unlessMissing(() => Deno.lstatSync(path));
  if (info?.isDirectory) {
    if (Math.abs(Date.now() - Number(info.mtime)) < DAY_MS) {
      return `the zsh tool holds ${path}; remove it if that tool is not running`;
    }
    removeTree(path);
  }
  return tryLock(path) ?? OTHER_CHECK;
}

async function gitHubAddress(
  { config }: Checkout,
  { repo, remote, branch }: RemoteBranch,
): Promise<ApiAddress | undefined> {
  // As it is written, and as `insteadOf` rewrites it.
  const urls = [config.get(`remote.${remote}.url`), await askGit(repo, ["remote", "get-url", remote])];
  return urls.map((url) => commitAddress(url ?? "", branch)).find(Boolean);
}

/** Being ahead is not an update: only a commit that HEAD lacks is. */
async function resultAt(repo: Path, tip: string, via: CheckResult["via"]): Promise<CheckResult> {
  return { repo, state: await isAncestor(repo, tip, "HEAD") ? "current" : "behind", tip, via };
}

async function checkRepo(
  repo: Path,
  deadline: number,
  memory: ApiMemory,
  trace: Trace,
): Promise<CheckResult> {
  let address: ApiAddress | undefined;
  try {
    const checkout = await openCheckout(repo);
    const upstream = findUpstream(checkout);
    address = await gitHubAddress(checkout, upstream);
    trace.progress(`fetching ${upstream.branch} from ${upstream.remote} for ${repo}`);
    // Where there is a fallback, it is left some of the time.
    const share = address ? (deadline - Date.now()) * 0.3 : 0;
    return await resultAt(repo, await fetchBranch(checkout, upstream, deadline - share), "git");
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    const unknown = { repo, state: "unknown", reason: error.message, hint: error.hint } as const;
    if (!(error instanceof Unreachable) || address === undefined) return unknown;
    trace.progress(`${error.message}; asking ${address.origin}${address.pathname}`);
    const answer = await askGitHub(address, memory, deadline);
    return "sha" in answer
      ? await resultAt(repo, answer.sha, "github")
      : { ...unknown, reason: `${error.message}; ${answer.reason}` };
  }
}

export function overallState(
  { repos, components }: Pick<Stamp, "repos" | "components">,
): CheckResult["state"] {
  if (components.length > 0 || repos.some(({ state }) => state === "behind")) return "behind";
  return repos.length === 0 || repos.some(({ state }) => state === "unknown") ? "unknown" : "current";
}

/**
 * Checks every repo and component, with the lock held. The attempt is stamped first, so that even one that
 * is killed counts. `then` runs before the stamp says that the check is over.
 */
export async function check(
  context: Context,
  deadline: number,
  trace: Trace,
  then?: (found: Stamp) => Promise<void>,
): Promise<Stamp> {
  const { machinePaths } = context;
  const started = { ...readStamp(machinePaths), attempted: epochNow(), finished: undefined };
  writeStamp(machinePaths, started);
  trace.debug(`holding the lock in ${machinePaths.cache}, where the stamp is too`);
  const [components, newerDotfiler, repos] = await Promise.all([
    componentsBehind(context, deadline, trace),
    findNewerDotfiler(context, deadline, trace),
    Promise.all(context.repos.map((repo) => checkRepo(repo, deadline, started.github, trace))),
  ]);
  const succeeded = repos.every(({ state }) => state !== "unknown");
  const found = {
    ...started,
    repos,
    components: components.map(({ name }) => name),
    newerDotfiler,
    lastSuccess: succeeded ? epochNow() : started.lastSuccess,
  };
  for (const { repo, state, tip, via } of repos) {
    trace.debug(`${repo} is ${state}${tip ? `; the remote is at ${tip}, says ${via}` : ""}`);
  }
  trace.progress(`the result is ${overallState(found)}`);
  writeStamp(machinePaths, found);
  await then?.(found);
  const finished = { ...readStamp(machinePaths), finished: epochNow() };
  writeStamp(machinePaths, finished);
  return finished;
}

/** The last check's results for these repos, allowing for what has been pulled since. */
export async function lastResults(context: Context): Promise<Stamp> {
  const stamp = readStamp(context.machinePaths);
  const repos = await Promise.all(context.repos.flatMap((repo) => {
    const last = stamp.repos.find((result) => result.repo === repo);
    return last?.tip ? resultAt(repo, last.tip, last.via) : last ?? [];
  }));
  return { ...stamp, repos };
}

/** A login's check is usually over in a moment, so it is waited for. */
async function waitForUpdateLock(context: Context): Promise<Disposable | string> {
  let lock = takeUpdateLock(context);
  for (let tries = 0; typeof lock === "string" && tries < 20; tries++) {
    await new Promise((resolve) => setTimeout(resolve, 100));
    lock = takeUpdateLock(context);
  }
  return lock;
}

/** Checks now if that is forced or due, or if the last check says nothing of some repo. */
export async function checkIfDue(
  context: Context,
  { force }: { force: boolean },
  trace: Trace,
): Promise<{ results: Stamp; wereReused: boolean }> {
  const { frequency, timeout } = updateSettings(context);
  const lock = await waitForUpdateLock(context);
  const last = await lastResults(context);
  if (typeof lock === "string") {
    const busy = { state: "unknown", reason: lock, hint: "try again in a moment" } as const;
    const repos = context.repos.map((repo) => ({ repo, ...busy }));
    return { results: { ...last, components: [], repos }, wereReused: false };
  }
  using _lock = lock;
  const isComplete = last.finished !== undefined && last.repos.length === context.repos.length;
  const wereReused = !force && isComplete && !isDue(last, frequency);
  trace.debug(
    `a check is due every ${frequency} s; ${wereReused ? "repeating the last result" : "checking now"}`,
  );
  if (wereReused) return { results: last, wereReused };
  return { results: await check(context, secondsFromNow(timeout), trace), wereReused };
}

/** The commits of a repo that is behind. Through the API alone they are not known. */
export async function gapOf({ repo, state, via, tip }: CheckResult): Promise<Gap | undefined> {
  return state === "behind" && via === "git" ? await gapTo(repo as Path, tip!) : undefined;
}
