/** Listing commits, and making them without moving any branch. */
import { Failure } from "../system/errors.ts";
import { askGit, git, gitCause, type GitFolder, gitLines, isAncestor, splitZ, tryGit } from "./run.ts";
import type { ScratchCheckout } from "./scratch.ts";

export interface Commit {
  readonly id: string;
  readonly tree: string;
  readonly parents: readonly string[];
  /** Of one that was made a moment ago. */
  readonly from?: NewCommit["from"];
}

/** Like `listCommits`, but git cuts this search short by the commits' dates, and may list too many if those are odd. */
export async function listCommitsByDate(
  folder: GitFolder,
  head: string | undefined,
  others: readonly string[],
): Promise<Commit[]> {
  if (head === undefined || others.includes(head)) return [];
  const input = [head, ...others.map((commit) => `^${commit}`), ""].join("\n");
  const args = ["rev-list", "--topo-order", "--reverse", "--format=%H %T %P", "--stdin"];
  const lines = await gitLines(folder, args, { input });
  return lines.filter((line) => !line.startsWith("commit ")).map((line) => {
    const [id, tree, ...parents] = line.trim().split(" ");
    return { id: id!, tree: tree!, parents };
  });
}

/** The commits that `head` has and none of `others` has, parents first. */
export async function listCommits(
  folder: GitFolder,
  head: string | undefined,
  others: readonly string[],
): Promise<Commit[]> {
  let commits = await listCommitsByDate(folder, head, others);
  // If any is listed by mistake, one of the oldest is. Asking whether a commit is another's ancestor is exact.
  while (true) {
    const ids = new Set(commits.map(({ id }) => id));
    const oldest = commits.filter(({ parents }) => !parents.some((parent) => ids.has(parent)));
    const answers = await Promise.all(oldest.map(async ({ id }) => {
      for (const other of others) if (await isAncestor(folder, id, other)) return true;
      return false;
    }));
    if (!answers.includes(true)) return commits;
    commits = commits.filter((commit) => !answers[oldest.indexOf(commit)]);
  }
}

export function hasParent(commits: readonly Commit[], parent: string): boolean {
  return commits.some(({ parents }) => parents.includes(parent));
}

export async function treeOf(folder: GitFolder, commit: string): Promise<string> {
  return (await git(folder, ["rev-parse", `${commit}^{tree}`])).trim();
}

export async function mergeBases(folder: GitFolder, a: string, b: string): Promise<string[]> {
  return (await askGit(folder, ["merge-base", "--all", a, b]))?.split("\n") ?? [];
}

export interface Subject {
  /** In short form. */
  readonly id: string;
  readonly subject: string;
}

const LOG = ["log", "-z", "--no-show-signature", "--no-notes", "--encoding=UTF-8"];

/** The first lines of the commits that `git log` lists for these arguments. */
export async function subjectsOf(folder: GitFolder, revisions: readonly string[]): Promise<Subject[]> {
  return splitZ(await git(folder, [...LOG, "--format=%h %s", ...revisions, "--"])).map((line) => ({
    id: line.split(" ", 1)[0]!,
    subject: line.replace(/^\w+ /, "").slice(0, 200),
  }));
}

export function cannotCommit(repo: string, stderr: string): Failure {
  const nameless = /tell me who you are|empty ident|auto-detect/.test(stderr);
  return new Failure(
    `git could not commit in ${repo}: ${gitCause(stderr)}`,
    nameless
      ? "set user.name and user.email with git config --global"
      : "mend that, then run this again; your changes are kept",
  );
}

export interface NewCommit {
  readonly tree: string;
  readonly parents: readonly string[];
  /** A message, or the commit whose message and author it takes. */
  readonly from: { readonly message: string } | { readonly commit: string };
  readonly sign: boolean;
}

async function authorship(
  folder: GitFolder,
  commit: string,
): Promise<[message: string, Record<string, string>]> {
  const format = "--format=%an%x00%ae%x00%ad%x00%B";
  const [name, email, date, message] = splitZ(
    await git(folder, [...LOG, "-1", "--date=raw", format, commit, "--"]),
  );
  return [message!, { GIT_AUTHOR_NAME: name!, GIT_AUTHOR_EMAIL: email!, GIT_AUTHOR_DATE: `@${date}` }];
}

export async function makeCommit(
  checkout: ScratchCheckout,
  { tree, parents, from, sign }: NewCommit,
): Promise<Commit> {
  const [message, env] = "commit" in from
    ? await authorship(checkout, from.commit)
    : [`${from.message.trim()}\n`, {}];
  const settings = [...checkout.settings ?? [], "i18n.commitEncoding=UTF-8"];
  const args = ["commit-tree", sign ? "-S" : "--no-gpg-sign", ...parents.flatMap((id) => ["-p", id]), tree];
  const result = await tryGit({ ...checkout, settings }, args, { input: message, env });
  if (!result.ok) throw cannotCommit(checkout.path, result.stderr);
  return { id: result.stdout.trim(), tree, parents, from };
}
