/** Git's use of the network: on the user's terminal, or with nobody to ask and a deadline. */
import { Failure } from "../system/errors.ts";
import { attach, type Env } from "../system/process.ts";
import { commitAt, GIT_SETTINGS, gitCause, gitEnv, tryGit } from "../system/git.ts";
import type { Path } from "../system/path.ts";
import { trackingRef, type Upstream } from "./upstream.ts";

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

export async function overNetwork(
  folder: Path,
  args: readonly string[],
  deadline: Deadline,
  env: Env = {},
): Promise<void> {
  let cause = "see git's message above";
  if (deadline === undefined) {
    if (await attach("git", ["-C", folder, ...GIT_SETTINGS, ...args], { env: gitEnv(env) }) === 0) return;
  } else {
    const result = await tryGit(folder, [...QUICK, ...args], { deadline, env: { ...NO_QUESTIONS, ...env } });
    if (result.ok) return;
    cause = result.timedOut ? "the remote did not answer in time" : gitCause(result.stderr);
  }
  throw new Unreachable(
    `git ${args[0]} failed for ${folder}: ${cause}`,
    "check the network and your access to the remote",
  );
}

/** Fetches the one branch, and returns its newest commit. */
export async function fetchTip(upstream: Upstream, deadline: Deadline): Promise<string> {
  const { repo, remote, branch } = upstream;
  const refspec = `+refs/heads/${branch}:${trackingRef(upstream)}`;
  await overNetwork(repo, ["fetch", "--quiet", "--no-recurse-submodules", "--", remote, refspec], deadline);
  return (await commitAt(repo, trackingRef(upstream)))!;
}
