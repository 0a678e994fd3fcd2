/** Staging, committing and pushing, with the secret guard on what is new. */
import { findSecret } from "../source/secret_guard.ts";
import { utf8 } from "../system/bytes.ts";
import { Failure } from "../system/errors.ts";
import { askGit, attachGit, commitAt, git, gitCause, joinZ, splitZ, tryGit } from "../system/git.ts";
import { child, type Path } from "../system/path.ts";
import { inspect } from "../system/real_disk.ts";
import { listed } from "../system/words.ts";
import { type Deadline, overNetwork, Unreachable } from "./fetch.ts";
import type { Upstream } from "./upstream.ts";

/** What `git add` would stage: edits and deletions, and with `untracked` new files too. */
export async function unstagedPaths(
  repo: Path,
  { untracked = true } = {},
): Promise<string[]> {
  const args = [
    "status",
    "--porcelain",
    "-z",
    "--no-renames",
    "--ignore-submodules=dirty",
    `-u${untracked ? "all" : "no"}`,
  ];
  return splitZ(await git(repo, args)).filter((line) => line[1] !== " ").map((
    line,
  ) => line.slice(3));
}

export async function stagedPaths(repo: Path): Promise<string[]> {
  return splitZ(await git(repo, ["diff", "--cached", "--name-only", "--no-renames", "-z"]));
}

/** A secret that the staged version had already was let in on purpose. */
export async function refuseSecrets(repo: Path, paths: readonly string[]): Promise<void> {
  const found: string[] = [];
  for (const path of paths) {
    const file = child(repo, path);
    const reason = inspect(file).kind === "file" && findSecret(path, { file });
    const staged = reason ? await askGit(repo, ["cat-file", "--filters", `:./${path}`]) : undefined;
    if (reason && (staged === undefined || findSecret(path, { bytes: utf8(staged) }) !== reason)) {
      found.push(`${file} (${reason})`);
    }
  }
  if (found.length === 0) return;
  throw new Failure(
    `refusing to stage a secret: ${listed(found)}`,
    "take it out, use ingest --encrypt, or add --allow-secrets",
  );
}

export async function stage(repo: Path, paths: readonly string[]): Promise<void> {
  const options = { env: { GIT_LITERAL_PATHSPECS: "1" }, input: joinZ(paths) };
  await git(repo, ["add", "--all", "--pathspec-from-file=-", "--pathspec-file-nul"], options);
}

export function usualMessage(paths: readonly string[]): string {
  return `Update ${listed(paths, 3)}`;
}

/** With no message, git opens the editor. With `all`, tracked files are committed as they are. */
export async function commit(
  repo: Path,
  message: string | undefined,
  { all = false, terminal = false },
): Promise<void> {
  const args = [
    "commit",
    "--quiet",
    ...all ? ["--all"] : [],
    ...message === undefined ? [] : [`--message=${message}`],
  ];
  const result = terminal
    ? { ok: await attachGit(repo, args) === 0, stderr: "see git's message above" }
    : await tryGit(repo, args);
  if (result.ok) return;
  const nameless = /tell me who you are|empty ident|auto-detect/.test(result.stderr);
  throw new Failure(
    `git could not commit in ${repo}: ${gitCause(result.stderr)}`,
    nameless
      ? "set user.name and user.email with git config --global"
      : "mend that, then run this again; your changes are kept",
  );
}

export async function push({ repo, ref, remote, branch }: Upstream, deadline: Deadline): Promise<void> {
  if (!await commitAt(repo, "HEAD")) {
    throw new Failure(`${repo} has no commit to push`, "make one with: dotfiler commit");
  }
  try {
    await overNetwork(repo, [
      "push",
      "--quiet",
      "--set-upstream",
      "--",
      remote,
      `${ref}:refs/heads/${branch}`,
    ], deadline);
  } catch (error) {
    if (!(error instanceof Unreachable)) throw error;
    throw new Failure(
      error.message,
      `if the remote has newer commits, run dotfiler sync; otherwise ${error.hint}`,
    );
  }
}
