/** Git's use of the network: on the user's terminal, or with nobody to ask and a deadline. */
import { Failure } from "../system/errors.ts";
import type { Path } from "../system/path.ts";
import { attachKeepingErrors, type Env, type Finished } from "../system/process.ts";
import { clearStaleLock, mendEmptyRef } from "./mend_refs.ts";
import { gitCall, gitCause, tryGit } from "./run.ts";
import { lastSeenTip, type RemoteBranch, trackingRef } from "./upstream.ts";

/** When to give up, in ms since 1970. With none, git has the terminal and may ask for a password. */
export type Deadline = number | undefined;

/** Under a deadline git has no terminal; these close the other ways that it has of asking. */
const NO_QUESTIONS = {
  GIT_TERMINAL_PROMPT: "0",
  GIT_ASKPASS: "",
  SSH_ASKPASS_REQUIRE: "never",
  GCM_INTERACTIVE: "never",
};

/** Housekeeping would outlive the deadline, and a stalled transfer should end even if we are killed. */
const QUICK = [
  "-c",
  "maintenance.auto=false",
  "-c",
  "gc.auto=0",
  "-c",
  "http.lowSpeedLimit=1",
  "-c",
  "http.lowSpeedTime=60",
];

export class Unreachable extends Failure {}

/** The remote answered, and has no such branch. */
export class MissingBranch extends Failure {}

/** At a terminal, ssh and the remote may have something to say meanwhile. Git's own complaints become our error. */
function isForTheUser(line: string): boolean {
  return !/^(fatal:|error:|hint:|To | ! )/.test(line);
}

export function runOverNetwork(
  folder: Path,
  args: readonly string[],
  deadline: Deadline,
  env: Env = {},
): Promise<Finished> {
  if (deadline !== undefined) {
    return tryGit(folder, [...QUICK, ...args], { deadline, env: { ...NO_QUESTIONS, ...env } });
  }
  const call = gitCall(folder, args, env);
  return attachKeepingErrors("git", call.args, call.env, isForTheUser);
}

/** Git asks for a password on the terminal itself, so its output can be taken even then. */
export function readOverNetwork(
  folder: Path,
  args: readonly string[],
  deadline: Deadline,
  env?: Env,
): Promise<Finished> {
  return tryGit(
    folder,
    args,
    deadline === undefined ? { env } : { deadline, env: { ...NO_QUESTIONS, ...env } },
  );
}

export function unreachable(verb: string, folder: Path, { timedOut, stderr }: Finished): Unreachable {
  const cause = timedOut ? "the remote did not answer in time" : gitCause(stderr);
  return new Unreachable(
    `git ${verb} failed for ${folder}: ${cause}`,
    "check the network and your access to the remote",
  );
}

export async function overNetwork(
  folder: Path,
  args: readonly string[],
  deadline: Deadline,
  env?: Env,
): Promise<void> {
  const result = await runOverNetwork(folder, args, deadline, env);
  if (!result.ok) throw unreachable(args[0]!, folder, result);
}

/** Fetches the one branch, and returns its newest commit. */
export async function fetchTip(remoteBranch: RemoteBranch, deadline: Deadline): Promise<string> {
  const { repo, remote, branch, pushUrl } = remoteBranch;
  const refspec = `+refs/heads/${branch}:${trackingRef(remoteBranch)}`;
  const args = ["fetch", "--quiet", "--no-recurse-submodules", "--", pushUrl ?? remote, refspec];
  await clearStaleLock(repo, trackingRef(remoteBranch));
  mendEmptyRef(repo, trackingRef(remoteBranch), null);
  const result = await runOverNetwork(repo, args, deadline);
  if (result.ok) return (await lastSeenTip(remoteBranch))!;
  const { message, hint } = unreachable("fetch", repo, result);
  if (!/couldn't find remote ref/i.test(result.stderr)) throw new Unreachable(message, hint);
  throw new MissingBranch(message, "dotfiler sync sends the branch to a remote that has none yet");
}

export interface RemoteRefs {
  /** Every commit or tag that a ref names. */
  readonly objects: readonly string[];
  readonly branches: ReadonlyMap<string, string>;
  /** Undefined if the remote has no branch at all. */
  readonly defaultBranch?: string;
}

export async function listRemote(
  folder: Path,
  remote: string,
  deadline: Deadline,
  env?: Env,
): Promise<RemoteRefs> {
  const result = await readOverNetwork(folder, ["ls-remote", "--symref", "--", remote], deadline, env);
  if (!result.ok) throw unreachable("ls-remote", folder, result);
  const heads = result.stdout.matchAll(/^(\w+)\trefs\/heads\/(.+)$/gm);
  const branches = new Map(heads.map(([, commit, name]) => [name!, commit!]));
  const named = /^ref: refs\/heads\/(.+)\tHEAD$/m.exec(result.stdout)?.[1];
  return {
    objects: result.stdout.match(/^\w+(?=\t(HEAD|refs\/(heads|tags)\/))/gm) ?? [],
    branches,
    defaultBranch: named && branches.has(named) ? named : [...branches.keys()][0],
  };
}
