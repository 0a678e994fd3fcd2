/** Getting a submodule's commits. Like a fetch, this writes only inside the git folder. */
import { relative as relativeTo } from "@std/path";
import { removeTree } from "../system/durable.ts";
import { Failure } from "../system/errors.ts";
import { askGit, commitAt, git, type GitOptions, isCheckout, splitZ } from "../system/git.ts";
import { child, parent, type Path } from "../system/path.ts";
import { inspect } from "../system/real_disk.ts";
import { type Deadline, overNetwork } from "./fetch.ts";

/** An address that came from a repo, not from the user: git then allows only its safe protocols. */
const FROM_A_REPO = { GIT_PROTOCOL_FROM_USER: "0" };

/** A git folder whose files are not there yet needs to be told to do without them. */
function optionsFor(folder: Path): GitOptions {
  return isCheckout(folder) ? {} : { env: { GIT_DIR: folder, GIT_WORK_TREE: folder } };
}

export async function fetchCommit(folder: Path, commit: string, deadline: Deadline): Promise<void> {
  const options = optionsFor(folder);
  // A commit that is on no branch has to be asked for by name.
  for (const refspecs of [[], [commit]]) {
    if (await commitAt(folder, commit, options)) return;
    const args = ["fetch", "--quiet", "--no-recurse-submodules", "origin", ...refspecs];
    await overNetwork(folder, args, deadline, { ...FROM_A_REPO, ...options.env });
  }
}

/** `../other.git` is relative to the outer repo's own address. */
function resolveUrl(base: string, url: string): string {
  const [, dots, rest] = /^(\.\.?)\/(.*)$/.exec(url) ?? [];
  if (rest === undefined) return url;
  const trimmed = base.replace(/\/+$/, "");
  const above = dots === ".." ? trimmed.replace(/[^/:]*$/, "") : `${trimmed}/`;
  return /^\.\.?\//.test(rest) ? resolveUrl(above, rest) : above + rest;
}

async function declaration(
  outer: Path,
  commit: string,
  relative: string,
): Promise<{ name: string; url: string }> {
  const options = optionsFor(outer);
  const listing = await askGit(outer, ["config", "-z", "--list", "--blob", `${commit}:.gitmodules`], options);
  const settings = new Map(splitZ(listing ?? "").map((pair) => pair.split("\n", 2) as [string, string]));
  const key = settings.keys().find((key) =>
    /^submodule\..*\.path$/.test(key) && settings.get(key) === relative
  );
  const name = key?.slice("submodule.".length, -".path".length);
  const url = settings.get(`submodule.${name}.url`);
  if (!name || !url || name.split("/").some((part) => ["", ".", ".."].includes(part))) {
    throw new Failure(
      `the update adds the submodule ${relative} with no usable entry in .gitmodules`,
      "mend that where it was added",
    );
  }
  return {
    name,
    url: resolveUrl(await askGit(outer, ["config", "remote.origin.url"], options) ?? outer, url),
  };
}

/** Readies the git folder of a submodule that `commit` adds, with HEAD and index at `target`. Returns that folder.
 * One that is `inUse` belongs to a submodule which is only moving, and is left as it is. */
export async function prepareSubmodule(
  outer: Path,
  commit: string,
  relative: string,
  target: string,
  { deadline, inUse }: { deadline: Deadline; inUse: readonly string[] },
): Promise<Path> {
  const { name, url } = await declaration(outer, commit, relative);
  const outerOptions = optionsFor(outer);
  const gitDir = child(
    (await git(outer, ["rev-parse", "--absolute-git-dir"], outerOptions)).slice(0, -1) as Path,
    `modules/${name}`,
  );
  if (inspect(gitDir).kind === "absent") {
    const temporary = `${gitDir}.cloning` as Path;
    removeTree(temporary);
    Deno.mkdirSync(parent(gitDir), { recursive: true });
    await overNetwork(
      parent(gitDir),
      ["clone", "--quiet", "--no-checkout", "-c", "core.autocrlf=false", "--", url, temporary],
      deadline,
      FROM_A_REPO,
    );
    Deno.renameSync(child(temporary, ".git"), gitDir);
    removeTree(temporary);
  }
  const options = optionsFor(gitDir);
  await fetchCommit(gitDir, target, deadline);
  if (!inUse.includes(gitDir)) {
    await git(gitDir, ["update-ref", "--no-deref", "HEAD", target], options);
    await git(gitDir, ["read-tree", target], options);
  } else if (await commitAt(gitDir, "HEAD", options) !== target) {
    throw new Failure(
      `the update moves the submodule ${name} to ${relative} and changes it too`,
      "take it with dotfiler git pull --ff-only --recurse-submodules, then run dotfiler setup -u",
    );
  }
  // Left by an earlier life at another path. The `.git` file says where the files are.
  await askGit(gitDir, ["config", "--unset", "core.worktree"], options);
  await git(outer, ["config", `submodule.${name}.url`, url], outerOptions);
  return gitDir;
}

export function gitFileText(checkout: Path, gitDir: Path): string {
  return `gitdir: ${relativeTo(checkout, gitDir)}\n`;
}
