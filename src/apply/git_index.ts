/** Git's index as part of a transaction: read before, swapped whole, put back on rollback. */
import { type IndexEntry, type Stage, WORKTREE } from "../plan/plan.ts";
import type { Notice } from "../source/entry.ts";
import { removeIfPresent, removeTree } from "../system/durable.ts";
import { errorCode, Failure, unlessMissing } from "../system/errors.ts";
import { git, joinZ, splitZ, tryGit } from "../system/git.ts";
import { absolute, child, parent, type Path } from "../system/path.ts";
import { inspect } from "../system/real_disk.ts";

/** Our `index.lock` is a link with this text. Git respects it, and after a kill we know it from anyone else's. */
const LOCK_MARK = "held-by-dotfiler";

async function readIndex(checkout: Path): Promise<Map<string, string>> {
  const lines = splitZ(await git(checkout, ["ls-files", "--stage", "-z"]));
  return new Map(
    lines.map((line) => [line.slice(line.indexOf("\t") + 1), line.slice(0, line.indexOf("\t") - 2)]),
  );
}

/** Fills in what the index holds now, and leaves out the new files that git is told to ignore. */
export async function checkStage(step: Stage): Promise<{ step: Stage; notices: Notice[] }> {
  const [index, file] = await Promise.all([readIndex(step.path), indexFile(step.path)]);
  const lock = `${file}.lock` as Path;
  if (inspect(lock).kind !== "absent" && !isOurLock(lock)) throw locked(lock);
  const untracked = step.after.filter(([path, state]) => state === WORKTREE && !index.has(path));
  // The "./" keeps a leading ":" from being read as pathspec magic.
  const input = joinZ(untracked.map(([path]) => `./${path}`));
  const matched = input
    ? (await tryGit(step.path, ["check-ignore", "-z", "--stdin", "--no-index"], { input })).stdout
    : "";
  const ignored = new Set(splitZ(matched).map((path) => path.slice(2)));
  const after = step.after.filter(([path]) => !ignored.has(path));
  return {
    step: { ...step, after, before: after.map(([path]) => [path, index.get(path) ?? null]) },
    notices: [...ignored].map((path) => ({
      message: `git will not carry ${
        child(step.path, path)
      }: a .gitignore or the global ignore file covers it`,
      hint: "other machines will not get it until you add it with: dotfiler git add -f PATH",
    })),
  };
}

async function indexFile(checkout: Path): Promise<Path> {
  return absolute(checkout, (await git(checkout, ["rev-parse", "--git-path", "index"])).slice(0, -1));
}

/** Git may have collected an object that was staged once and never committed; the file stands in for it. */
async function withLiveObjects(
  checkout: Path,
  entries: readonly IndexEntry[],
): Promise<readonly IndexEntry[]> {
  const objects = entries.flatMap(([, state]) => /^1[02]\d+ (\w+)$/.exec(state ?? "")?.[1] ?? []);
  if (objects.length === 0) return entries;
  const report = await git(checkout, ["cat-file", "--batch-check"], { input: `${objects.join("\n")}\n` });
  const gone = new Set(report.match(/^\w+(?= missing$)/gm));
  return entries.map(([path, state]) => [path, gone.has(state?.split(" ")[1] ?? "") ? WORKTREE : state]);
}

async function editIndex(checkout: Path, copy: Path, entries: readonly IndexEntry[]): Promise<void> {
  const update = async (items: string[], ...flags: string[]): Promise<void> => {
    if (items.length === 0) return;
    await git(checkout, ["update-index", "-z", ...flags], {
      input: joinZ(items),
      env: { GIT_INDEX_FILE: copy },
      shielded: true,
    });
  };
  const paths = (state: string | null): string[] =>
    entries.filter((entry) => entry[1] === state).map(([path]) => path);
  const exact = entries.filter(([, state]) => state !== null && state !== WORKTREE);
  await update(paths(null), "--force-remove", "--stdin");
  await update(exact.map(([path, state]) => `${state}\t${path}`), "--replace", "--add", "--index-info");
  await update(paths(WORKTREE), "--replace", "--add", "--remove", "--stdin");
  // Entries that were set by object have no file times yet, and would look edited to a quick check.
  if (exact.length > 0) {
    await tryGit(checkout, ["update-index", "-q", "--refresh"], { env: { GIT_INDEX_FILE: copy } });
  }
}

/** Sets entries of the index. Git works on a copy, so neither an error nor a kill leaves it half done. */
export async function setIndex(checkout: Path, entries: readonly IndexEntry[]): Promise<void> {
  if (entries.length === 0) return;
  const index = await indexFile(checkout);
  const lock = `${index}.lock` as Path;
  const work = child(parent(index), "dotfiler-index");
  takeLock(lock);
  try {
    removeTree(work);
    Deno.mkdirSync(work);
    // Named for this process: the git of a killed run may still be writing its own.
    const copy = child(work, String(Deno.pid));
    unlessMissing(() => {
      Deno.copyFileSync(index, copy);
      // Git distrusts entries that are as new as the index, and goes by this time.
      const { mtime } = Deno.statSync(index);
      if (mtime) Deno.utimeSync(copy, mtime, mtime);
    });
    await editIndex(checkout, copy, await withLiveObjects(checkout, entries));
    if (inspect(copy).kind === "file") Deno.renameSync(copy, index);
  } finally {
    removeIfPresent(lock);
    removeTree(work);
  }
}

function isOurLock(lock: Path): boolean {
  const node = inspect(lock);
  return node.kind === "link" && node.to === LOCK_MARK;
}

function takeLock(lock: Path): void {
  if (isOurLock(lock)) return;
  try {
    Deno.symlinkSync(LOCK_MARK, lock);
  } catch (error) {
    if (errorCode(error) !== "EEXIST") throw error;
    throw locked(lock);
  }
}

/** Reverses the step if it ran, and clears what a kill in the middle of it left. */
export async function rollBackStage({ path: checkout, before }: Stage): Promise<void> {
  const index = await readIndex(checkout);
  const differs = before.some(([path, state]) => (index.get(path) ?? null) !== state);
  if (differs || isOurLock(`${await indexFile(checkout)}.lock` as Path)) await setIndex(checkout, before);
}

function locked(lock: Path): Failure {
  return new Failure(
    `git's index is locked by ${lock}`,
    "let the other git finish; if none is running, remove that file",
  );
}
