import { Failure } from "../system/errors.ts";
import type { Finished } from "../system/process.ts";
import type { Checkout } from "./checkout.ts";
import { type Deadline, runOverNetwork, unreachable } from "./network.ts";
import { commitOfRef } from "./refs.ts";
import { git } from "./run.ts";
import { nameOf, type RemoteBranch, trackingRef } from "./upstream.ts";

/** Somebody pushed between our fetch and our push. */
export class RemoteMovedOn extends Failure {}

function whyNotPushed(destination: RemoteBranch, result: Finished): Failure {
  const { stderr, timedOut } = result;
  const failed = `git push failed for ${destination.repo}`;
  if (/\((fetch first|non-fast-forward|failed to update ref|incorrect old value provided)\)/.test(stderr)) {
    return new RemoteMovedOn(`${failed}: ${nameOf(destination)} has newer commits`, "run: dotfiler sync");
  }
  const refusal = /^ ! \[remote rejected\].*\((.*)\)$/m.exec(stderr)?.[1];
  if (refusal !== undefined) {
    const reason = /^remote: +(\S.*?) *$/m.exec(stderr)?.[1];
    return new Failure(
      `${failed}: the remote refused it: ${refusal}${reason ? ` (${reason})` : ""}`,
      "check your right to push to that branch",
    );
  }
  // With no complaint of git's own before this one, it was the hook that said no.
  const [said, rest] = stderr.split(/^error: failed to push some refs.*/m);
  if (timedOut || rest === undefined || /^(fatal|error):/m.test(said!)) {
    return unreachable("push", destination.repo, result);
  }
  const lastWords = said!.trim().split("\n").at(-1);
  return new Failure(
    `${failed}: its pre-push hook refused${lastWords ? ` (${lastWords})` : ""}`,
    "mend what the hook reports, then run: dotfiler sync",
  );
}

/** Pushes this commit, even if the branch has moved on since it was checked. Never by force. */
export async function pushCommit(
  { path, branch }: Checkout,
  destination: RemoteBranch,
  commit: string,
  deadline: Deadline,
): Promise<void> {
  // A pre-push hook is told this name, and expects a branch.
  const source = await commitOfRef(path, `refs/heads/${branch}`) === commit ? `refs/heads/${branch}` : commit;
  const refspec = `${source}:refs/heads/${destination.branch}`;
  const args = ["push", "--quiet", "--recurse-submodules=no", "--", destination.remote, refspec];
  const result = await runOverNetwork(path, args, deadline);
  if (!result.ok) throw whyNotPushed(destination, result);
  if (destination.pushUrl) await git(path, ["update-ref", trackingRef(destination), commit]);
}
