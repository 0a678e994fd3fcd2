/** Getting a repo onto this machine. */
import { removeTree } from "../system/durable.ts";
import { Failure, failure } from "../system/errors.ts";
import { GIT_SETTINGS, gitCause, gitEnv, withoutCredentials } from "../system/git.ts";
import { absolute, baseName, child, parent, type Path } from "../system/path.ts";
import { attach, capture } from "../system/process.ts";
import { inspect } from "../system/real_disk.ts";

/** A folder that exists is itself; `user/repo` is on GitHub; anything else is git's to read. */
export function remoteUrl(cwd: Path, typed: string): string {
  const local = absolute(cwd, typed);
  if (inspect(local).kind !== "absent") return local;
  return /^[A-Za-z\d][\w-]*\/[\w.-]+$/.test(typed)
    ? `https://github.com/${typed.replace(/\.git$/, "")}.git`
    : typed;
}

/** Clones into `folder`, which is new or empty. With `show`, git has the terminal for progress and passwords. */
export async function clone(url: string, folder: Path, show: boolean): Promise<void> {
  // The setting is stored in the clone as well, for the git commands that the user runs there.
  const args = [...GIT_SETTINGS, "clone", "--recurse-submodules", ...GIT_SETTINGS, "--", url, folder];
  const env = gitEnv();
  const { code, stderr } = show
    ? { code: await attach("git", args, { env }), stderr: "" }
    : await capture("git", args, { env });
  if (code === 0) return;
  const cause = show ? "see git's message above" : gitCause(stderr);
  throw new Failure(
    `cannot clone ${withoutCredentials(url)}: ${cause}`,
    "check the address and your access to it",
  );
}

/** Clones beside `repo` and renames, so that a failure leaves no half of a repo. The folder is private. */
export async function cloneInPlace(url: string, repo: Path, show: boolean): Promise<void> {
  const temporary = child(parent(repo), `${baseName(repo)}.cloning-${Deno.pid}`);
  try {
    Deno.mkdirSync(parent(repo), { recursive: true });
    Deno.mkdirSync(temporary, { mode: 0o700 });
    await clone(url, temporary, show);
    Deno.renameSync(temporary, repo);
  } catch (error) {
    removeTree(temporary);
    throw failure(`create ${repo}`, error);
  }
}
