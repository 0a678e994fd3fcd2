/** Git's index as part of a transaction: read before, swapped whole, put back on rollback. */
import { isSubmodule } from "../git/entries.ts";
import { copyIndex, editIndex, entryText, indexFileOf, parseEntry, readIndex } from "../git/index.ts";
import { moveObjectsIn } from "../git/keep_objects.ts";
import { commonDirOf } from "../git/refs.ts";
import { git, joinZ, splitZ, tryGit } from "../git/run.ts";
import { newObjectsIn } from "../git/scratch.ts";
import { type IndexEntry, type SetIndex, WORKTREE } from "../plan/plan.ts";
import type { Notice } from "../source/entry.ts";
import { Barrier, syncFolder } from "../system/barrier.ts";
import { makeFolderPath, removeIfPresent, removeTree } from "../system/durable.ts";
import { errorCode, Failure } from "../system/errors.ts";
import { giveToUser } from "../system/owner.ts";
import { child, parent, type Path } from "../system/path.ts";
import { inspect, namesInFolder } from "../system/real_disk.ts";

/** Our `index.lock` is a link with this text. Git respects it, and after a kill we know it from anyone else's. */
const LOCK_MARK = "held-by-dotfiler";

function lockOf(checkout: Path): Path {
  return `${indexFileOf(checkout)}.lock` as Path;
}

/** What the index holds now for each path of `entries`. */
async function readStates(
  checkout: Path,
  entries: readonly IndexEntry[],
): Promise<Map<string, string | null>> {
  const paths = entries.map(([path]) => path);
  const index = await readIndex(checkout, paths);
  return new Map(paths.map((path) => [path, entryText(index.get(path), index.get(path)?.marks)]));
}

/** Fills in what the index holds now, and leaves out the new files that git is told to ignore. */
export async function checkStage(
  step: SetIndex,
  { isUndo = false } = {},
): Promise<{ step: SetIndex; notices: Notice[] }> {
  const lock = lockOf(step.path);
  if (inspect(lock).kind !== "absent" && !isOurLock(lock)) throw locked(lock);
  // An update or a sync has just read each entry from git. An undo's `before` is only what the past run left.
  const knowsEveryEntry = !isUndo && step.before.length === step.after.length;
  if (knowsEveryEntry) return { step, notices: [] };
  const states = await readStates(step.path, step.after);
  const untracked = step.after.filter(([path, state]) => state === WORKTREE && states.get(path) === null);
  // The "./" keeps a leading ":" from being read as pathspec magic.
  const input = joinZ(untracked.map(([path]) => `./${path}`));
  const matched = input
    ? (await tryGit(step.path, ["check-ignore", "-z", "--stdin", "--no-index"], { input })).stdout
    : "";
  const ignored = new Set(splitZ(matched).map((path) => path.slice(2)));
  const after = step.after.filter(([path]) => !ignored.has(path));
  return {
    step: { ...step, after, before: after.map(([path]) => [path, states.get(path) ?? null]) },
    notices: [...ignored].map((path) => ({
      message: `git will not carry ${
        child(step.path, path)
      }: a .gitignore or the global ignore file covers it`,
      hint: "other machines will not get it until you add it with: dotfiler git add -f PATH",
    })),
  };
}

/** Git may have collected an object that was staged once and never committed; the file stands in for it. */
async function withLiveObjects(
  checkout: Path,
  entries: readonly IndexEntry[],
): Promise<readonly IndexEntry[]> {
  const blobOf = (state: string | null): string | undefined => {
    const entry = state === null || state === WORKTREE ? undefined : parseEntry(state);
    return entry && !isSubmodule(entry) && entry.marks.length === 0 ? entry.object : undefined;
  };
  const objects = entries.flatMap(([, state]) => blobOf(state) ?? []);
  if (objects.length === 0) return entries;
  const report = await git(checkout, ["cat-file", "--batch-check"], { input: `${objects.join("\n")}\n` });
  const gone = new Set(report.match(/^\w+(?= missing$)/gm));
  return entries.map(([path, state]) => [path, gone.has(blobOf(state) ?? "") ? WORKTREE : state]);
}

/** Sets entries of the index. Git works on a copy, so that no error, kill or power cut leaves it half done. */
export async function setIndex(
  checkout: Path,
  wanted: readonly IndexEntry[],
  { fromThePast = false } = {},
): Promise<void> {
  const [index, lock] = [indexFileOf(checkout), lockOf(checkout)];
  if (wanted.length === 0 && !isOurLock(lock)) return;
  const work = child(parent(index), "dotfiler-index");
  takeLock(lock);
  try {
    removeTree(work);
    makeFolderPath(work);
    // Named for this process: the git of a killed run may still be writing its own.
    const copy = child(work, String(Deno.pid));
    copyIndex(checkout, copy);
    const live = fromThePast ? await withLiveObjects(checkout, wanted) : wanted;
    const exact = live.filter(([, state]) => state !== WORKTREE);
    const fromFiles = live.filter(([, state]) => state === WORKTREE).map(([path]) => path);
    const [objects, commonDir] = [child(work, "objects"), commonDirOf(parent(index))];
    Deno.mkdirSync(objects);
    await editIndex({ path: checkout, env: newObjectsIn(objects, commonDir) }, copy, {
      entries: exact.map(([path, state]) => [path, state === null ? undefined : parseEntry(state)]),
      fromFiles,
      shielded: true,
      refresh: true,
    });
    moveObjectsIn(objects, commonDir);
    if (inspect(copy).kind === "file") swapIn(copy, index);
  } finally {
    removeIfPresent(lock);
    removeTree(work);
    // Also for the lock: if it came back after a power cut, it would stop the user's git.
    syncFolder(parent(index));
  }
}

function swapIn(copy: Path, index: Path): void {
  const gitDir = parent(index);
  const barrier = new Barrier();
  barrier.addFile(copy);
  // A split index is of no use without these.
  const sharedParts = namesInFolder(gitDir).filter((name) => name.startsWith("sharedindex."));
  for (const name of sharedParts) barrier.addFile(child(gitDir, name));
  barrier.wait();
  giveToUser(copy);
  Deno.renameSync(copy, index);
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

/** Sets those entries that are still as the step expects to find them, and clears a lock that a kill left. */
export async function stageWhereUnchanged({ path: checkout, before, after }: SetIndex): Promise<void> {
  const now = await readStates(checkout, after);
  const expected = new Map(before);
  const due = after.filter(([path, state]) =>
    now.get(path) !== state && (expected.get(path) === WORKTREE || expected.get(path) === now.get(path))
  );
  await setIndex(checkout, due, { fromThePast: true });
}

function locked(lock: Path): Failure {
  return new Failure(
    `git's index is locked by ${lock}`,
    "let the other git finish; if none is running, remove that file",
  );
}
