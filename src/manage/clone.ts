/** Getting a repo onto this machine. */
import { commitOfRef } from "../git/refs.ts";
import { git, gitCause, gitEnv, isCheckout, KEEP_LINE_ENDS, tryGit } from "../git/run.ts";
import { syncFileSystems, syncFolder } from "../system/barrier.ts";
import type { Disk } from "../system/disk.ts";
import { makeFolderPath, removeTree } from "../system/durable.ts";
import { Failure, failure } from "../system/errors.ts";
import { mounted } from "../system/mounted_disk.ts";
import { absolute, baseName, child, parent, type Path, ROOT } from "../system/path.ts";
import { attach, capture } from "../system/process.ts";
import { inspect, RealDisk } from "../system/real_disk.ts";
import { scratchFolder } from "../system/scratch_folder.ts";
import { withoutCredentials } from "../system/words.ts";

/** A folder that exists is itself; `user/repo` is on GitHub; anything else is git's to read. */
export function remoteUrl(cwd: Path | undefined, typed: string): string {
  const local = cwd === undefined && !typed.startsWith("/") ? undefined : absolute(cwd ?? ROOT, typed);
  if (local && inspect(local).kind !== "absent") return local;
  return /^[A-Za-z\d][\w-]*\/[\w.-]+$/.test(typed)
    ? `https://github.com/${typed.replace(/\.git$/, "")}.git`
    : typed;
}

/** A remote made by `git init --bare` may name `master` as its default while only `main` was pushed. Git then checks out nothing. */
async function checkOutTheOnlyBranch(folder: Path): Promise<void> {
  if (await commitOfRef(folder, "HEAD")) return;
  const names = await git(folder, ["for-each-ref", "--format=%(refname:strip=3)", "refs/remotes"]);
  const [branch, another] = names.split("\n").filter(Boolean);
  if (branch === undefined || another) return;
  await git(folder, ["checkout", "--quiet", branch, "--"]);
  await git(folder, ["submodule", "update", "--init", "--recursive"]);
}

/** Clones into `folder`, which is new or empty. With `show`, git has the terminal for progress and passwords. */
async function clone(url: string, folder: Path, show: boolean): Promise<void> {
  // The setting is stored in the clone as well, for the git commands that the user runs there.
  const args = [...KEEP_LINE_ENDS, "clone", "--recurse-submodules", ...KEEP_LINE_ENDS, "--", url, folder];
  const env = gitEnv();
  const { code, stderr } = show
    ? { code: await attach("git", args, { env }), stderr: "" }
    : await capture("git", args, { env });
  if (code === 0) return await checkOutTheOnlyBranch(folder);
  const cause = show ? "see git's message above" : gitCause(stderr);
  throw new Failure(
    `cannot clone ${withoutCredentials(url)}: ${cause}`,
    "check the address and your access to it",
  );
}

/** Clones beside `repo` and renames, so that a failure leaves no half of a repo. The folder is private. */
async function cloneInPlace(url: string, repo: Path, show: boolean): Promise<void> {
  const temporary = child(parent(repo), `${baseName(repo)}.cloning-${Deno.pid}`);
  try {
    makeFolderPath(parent(repo));
    Deno.mkdirSync(temporary, { mode: 0o700 });
    await clone(url, temporary, show);
    // After a power cut, files that had lost their bytes would look like edits.
    syncFileSystems([temporary]);
    Deno.renameSync(temporary, repo);
    syncFolder(parent(repo));
  } catch (error) {
    removeTree(temporary);
    throw failure(`create ${repo}`, error);
  }
}

/**
 * Gives `work` a disk that has the clone at `repo`. In a dry run the clone is made in a scratch folder and only
 * shown there. With no `url`, that disk has an empty repo.
 */
export async function withClone<T>(
  url: string | undefined,
  repo: Path,
  options: { dryRun?: boolean; show: boolean },
  work: (disk: Disk) => Promise<T>,
): Promise<T> {
  using scratch = options.dryRun ? scratchFolder() : undefined;
  if (url !== undefined) {
    await (scratch ? clone(url, scratch.path, options.show) : cloneInPlace(url, repo, options.show));
  }
  return await work(scratch ? mounted(new RealDisk(), repo, scratch.path) : new RealDisk());
}

export function isVacant(repo: Path): boolean {
  const { kind } = inspect(repo);
  if (kind !== "absent" && kind !== "folder") {
    throw new Failure(`${repo} is not a folder`, "choose another with --repo-dir");
  }
  return kind === "absent" || new RealDisk().list(repo).length === 0;
}

/** A second `init` with the same address carries on with the clone that the first one made. */
export async function needsClone(repo: Path, url: string): Promise<boolean> {
  if (isVacant(repo)) return true;
  const origin = isCheckout(repo) ? (await tryGit(repo, ["config", "remote.origin.url"])).stdout.trim() : "";
  const bare = (address: string): string => address.replace(/(\.git)?\/?$/, "");
  if (bare(origin) === bare(url) || url === repo) return false;
  throw new Failure(
    `${repo} already exists, and is not a clone of ${withoutCredentials(url)}`,
    "unpack it with dotfiler setup -u, or choose another folder with --repo-dir",
  );
}
