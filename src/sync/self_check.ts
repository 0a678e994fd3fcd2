/** Whether `update-self` has anything to take. It only asks: nothing is fetched or written. */
import { openCheckout } from "../git/checkout.ts";
import { listRemote } from "../git/network.ts";
import { askGit, isAncestor } from "../git/run.ts";
import { findUpstream } from "../git/upstream.ts";
import type { Context } from "../manage/context.ts";
import { Failure } from "../system/errors.ts";
import type { Path } from "../system/path.ts";
import { findGitInstall, subtreeRemote } from "./self_origin.ts";
import { updateSettings } from "./settings.ts";
import { noteNewerDotfiler } from "./stamp.ts";
import type { Trace } from "./trace.ts";
import { newerRelease } from "./update_release.ts";

export const NEWER_DOTFILER = "a newer dotfiler is out; run: dotfiler update-self";

/** The newest commit of a remote's branch, or of its default one, unless HEAD has it. */
async function commitNotTaken(
  repo: Path,
  { remote, branch }: { remote: string; branch?: string },
  deadline: number,
): Promise<string | undefined> {
  const { branches, defaultBranch } = await listRemote(repo, remote, deadline);
  const tip = branches.get(branch ?? defaultBranch ?? "");
  return tip && !await isAncestor(repo, tip, "HEAD") ? tip : undefined;
}

/** Whether a squashed merge has brought this commit. `git subtree` says so in its message. */
async function wasSquashedIn(repo: Path, commit: string): Promise<boolean> {
  return !!await askGit(repo, ["rev-list", "-1", `--grep=^git-subtree-split: ${commit}`, "HEAD", "--"]);
}

async function newerOne(context: Context, deadline: number): Promise<string | undefined> {
  if (context.self.release) return await newerRelease(context.self, deadline);
  const install = await findGitInstall(context.self);
  if (install === undefined) return undefined;
  if (install.kind === "checkout") {
    const checkout = await openCheckout(install.path);
    // A submodule is usually on no branch.
    const upstream = checkout.branch === undefined
      ? { remote: "origin" }
      : findUpstream(checkout, { guess: true });
    return await commitNotTaken(install.path, upstream, deadline);
  }
  const upstream = await subtreeRemote(context, install.repo);
  const tip = upstream && await commitNotTaken(install.repo, upstream, deadline);
  return tip && !await wasSquashedIn(install.repo, tip) ? tip : undefined;
}

/** Its commit or version. Undefined also if that cannot be known: the check is about the dotfiles first. */
export async function findNewerDotfiler(
  context: Context,
  deadline: number,
  trace: Trace,
): Promise<string | undefined> {
  if (!updateSettings(context).checksSelf) return undefined;
  trace.progress("looking for a newer dotfiler");
  try {
    return await newerOne(context, deadline);
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    trace.progress(`whether there is a newer dotfiler is not known: ${error.message}`);
    return undefined;
  }
}

/** The same, outside a check. The stamp gets the answer. */
export async function lookAgainForNewer(context: Context, deadline: number, trace: Trace): Promise<boolean> {
  const newer = await findNewerDotfiler(context, deadline, trace);
  noteNewerDotfiler(context.machinePaths, newer);
  return newer !== undefined;
}
