/** Asks git what moving a checkout to another commit involves. The checkout's files are not touched. */
import { readRef } from "../apply/git_ref.ts";
import { type FileChange, type Move, overlap } from "../plan/checkout.ts";
import { Failure } from "../system/errors.ts";
import { commitAt, git, type GitOptions, isAncestor, isCheckout, joinZ, splitZ } from "../system/git.ts";
import { child, type Path } from "../system/path.ts";
import { inspect } from "../system/real_disk.ts";
import { shortCommit } from "../system/words.ts";
import type { Deadline } from "./fetch.ts";
import { fetchCommit, gitFileText, prepareSubmodule } from "./submodules.ts";
import { isSubmodule, type TreeChange, treeDiff } from "./tree_diff.ts";
import { dirtyPaths } from "./upstream.ts";

export interface MoveOptions {
  /** A folder that outlives the plan, for the new files. */
  readonly scratch: Path;
  readonly deadline: Deadline;
  /** A commit of the work tree as it is now, to start from instead of HEAD: how `sync` previews. */
  readonly from?: string;
}

function subfolder(scratch: Path): Path {
  return Deno.makeTempDirSync({ dir: scratch }) as Path;
}

function fileChanges(changes: readonly TreeChange[]): FileChange[] {
  return changes.flatMap(({ relative, before, after }): FileChange[] => {
    const [was, is] = [before && !isSubmodule(before), after && !isSubmodule(after)];
    return was || is ? [{ relative, kind: !was ? "added" : is ? "changed" : "removed" }] : [];
  });
}

/** Has git write the new versions elsewhere, through the repo's filters and attributes. */
async function exportFiles(
  folder: Path,
  commit: string,
  files: readonly FileChange[],
  scratch: Path,
  options?: GitOptions,
): Promise<Path> {
  const odd = files.find(({ relative }) => relative.includes("\uFFFD"));
  if (odd) {
    throw new Failure(
      `the update changes ${odd.relative}, whose name is not UTF-8`,
      "take it with: dotfiler git pull --ff-only",
    );
  }
  const exported = subfolder(scratch);
  const env = { ...options?.env, GIT_INDEX_FILE: `${exported}.index` };
  const input = joinZ(files.filter(({ kind }) => kind !== "removed").map(({ relative }) => relative));
  await git(folder, ["read-tree", commit], { env });
  await git(folder, ["checkout-index", "-z", "--stdin", `--prefix=${exported}/`], { env, input });
  return exported;
}

export async function refuseUnfinishedMerge(checkout: Path): Promise<void> {
  const heads = await Promise.all(
    ["MERGE_HEAD", "CHERRY_PICK_HEAD", "REVERT_HEAD"].map((name) => commitAt(checkout, name)),
  );
  if (!heads.some(Boolean) && await git(checkout, ["ls-files", "--unmerged"]) === "") return;
  throw new Failure(
    `${checkout} is in the middle of a merge`,
    "finish or abort it first; dotfiler git status says how",
  );
}

async function refuseOverlap(checkout: Path, files: readonly FileChange[]): Promise<void> {
  await refuseUnfinishedMerge(checkout);
  // Git does not look at a file marked assume-unchanged or skip-worktree, so its edits would not show.
  const unwatched = splitZ(await git(checkout, ["ls-files", "-z", "-v"])).filter((line) => line[0] !== "H");
  const edited = await dirtyPaths(checkout, "--untracked-files=no", "--ignore-submodules=all");
  const local = new Set([...edited, ...unwatched.map((line) => line.slice(2))]);
  const both = files.filter(({ relative }) => local.has(relative));
  if (both.length > 0) throw overlap(both.map(({ relative }) => child(checkout, relative)));
}

/** Throws if uncommitted work is in the way. */
export async function prepareMove(
  checkout: Path,
  ref: string,
  to: string,
  options: MoveOptions,
): Promise<Move> {
  const from = options.from ?? await commitAt(checkout, "HEAD");
  const changes = await treeDiff(checkout, from, to);
  const files = fileChanges(changes);
  if (options.from === undefined) await refuseOverlap(checkout, files);
  return {
    path: checkout,
    files,
    exported: await exportFiles(checkout, to, files, options.scratch),
    git: {
      ref: { ref, before: await readRef(checkout, ref), after: to },
      note: `${shortCommit(from ?? null)} to ${shortCommit(to)}`,
      index: changes.map(({ relative, after }) => [relative, after ? `${after.mode} ${after.object}` : null]),
    },
    submodules: await submoduleMoves(checkout, checkout, to, changes, { ...options, from: undefined }),
  };
}

/** `gitFolder` is where to run git for the checkout at `path`: its git folder, while it has no files yet. */
async function submoduleMoves(
  path: Path,
  gitFolder: Path,
  commit: string | undefined,
  changes: readonly TreeChange[],
  options: MoveOptions,
): Promise<Move[]> {
  const moves: Move[] = [];
  const present = changes.filter(({ before }) => isSubmodule(before)).map(({ relative }) =>
    child(path, relative)
  ).filter(isCheckout);
  const inUse = await Promise.all(
    present.map(async (inner) => (await git(inner, ["rev-parse", "--absolute-git-dir"])).slice(0, -1)),
  );
  for (const { relative, before, after } of changes) {
    const inner = child(path, relative);
    // One that was left empty on this machine stays empty.
    if (isSubmodule(before) && !isCheckout(inner)) continue;
    if (isSubmodule(after) && isCheckout(inner)) {
      moves.push(...await following(inner, before?.object, after.object, options));
    } else if (isSubmodule(after)) {
      const gitDir = await prepareSubmodule(gitFolder, commit!, relative, after.object, {
        ...options,
        inUse,
      });
      moves.push(await arriving(inner, gitDir, after.object, options));
    } else if (isSubmodule(before)) moves.push(await leaving(inner, before.object, options));
  }
  return moves;
}

function ownCommits(path: Path): Failure {
  return new Failure(
    `the submodule ${path} is on a commit of its own; nothing was changed`,
    "commit that with dotfiler sync, or drop it with: dotfiler git submodule update --recursive",
  );
}

async function following(
  path: Path,
  recorded: string | undefined,
  to: string,
  options: MoveOptions,
): Promise<Move[]> {
  const head = await commitAt(path, "HEAD");
  if (head === to) return [];
  await fetchCommit(path, to, options.deadline);
  if (head && head !== recorded && !await isAncestor(path, head, to)) throw ownCommits(path);
  return [await prepareMove(path, "HEAD", to, options)];
}

async function arriving(path: Path, gitDir: Path, to: string, options: MoveOptions): Promise<Move> {
  const inGitDir = { env: { GIT_DIR: gitDir, GIT_WORK_TREE: subfolder(options.scratch) } };
  const changes = await treeDiff(gitDir, undefined, to, inGitDir);
  const files = fileChanges(changes);
  return {
    path,
    files,
    exported: await exportFiles(gitDir, to, files, options.scratch, inGitDir),
    gitFile: gitFileText(path, gitDir),
    submodules: await submoduleMoves(path, gitDir, to, changes, options),
  };
}

async function leaving(path: Path, recorded: string, options: MoveOptions): Promise<Move> {
  if (await commitAt(path, "HEAD") !== recorded) throw ownCommits(path);
  if (inspect(child(path, ".git")).kind !== "file") {
    throw new Failure(
      `the update removes the submodule ${path}, which holds its own git folder`,
      "run: dotfiler git submodule absorbgitdirs",
    );
  }
  const changes = await treeDiff(path, recorded, undefined);
  const files = fileChanges(changes);
  await refuseOverlap(path, files);
  return {
    path,
    files: [...files, { relative: ".git", kind: "removed" }],
    exported: options.scratch,
    submodules: await submoduleMoves(path, path, undefined, changes, options),
  };
}
