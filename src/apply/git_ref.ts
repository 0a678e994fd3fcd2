/** A branch's position as part of a transaction. */
import { clearStaleLock, mendEmptyRef } from "../git/mend_refs.ts";
import { readRef, refFile } from "../git/refs.ts";
import { git, isAncestor } from "../git/run.ts";
import type { MoveRef } from "../plan/plan.ts";
import { syncWithItsName } from "../system/barrier.ts";
import { Failure } from "../system/errors.ts";
import { shortCommit } from "../system/words.ts";

/** A git that is killed while it moves a ref leaves a lock file, which recovery must then wait out. */
const SHIELDED = { shielded: true };

export async function checkRef({ path, ref, before }: MoveRef): Promise<void> {
  const checkedOut = ref === "HEAD" || await readRef(path, "HEAD") === `ref: ${ref}`;
  if (checkedOut && await readRef(path, ref) === before) return;
  throw new Failure(
    `${path} is no longer on ${ref.replace("refs/heads/", "")} at ${shortCommit(before)}`,
    "it has other commits by now: undo later runs first, or use dotfiler git revert",
  );
}

async function askGitToMove({ path, ref, before, after }: MoveRef): Promise<void> {
  if (after?.startsWith("ref: ")) {
    return void await git(path, ["symbolic-ref", ref, after.slice(5)], SHIELDED);
  }
  // Given the old value, git refuses if somebody has committed meanwhile.
  const expected = before?.startsWith("ref: ") ? [] : [before ?? ""];
  await git(path, [
    "update-ref",
    "-m",
    "dotfiler",
    "--no-deref",
    ...after ? [ref, after] : ["-d", ref],
    ...expected,
  ], SHIELDED);
}

export async function moveRef(step: MoveRef): Promise<void> {
  await askGitToMove(step);
  syncWithItsName(refFile(step.path, step.ref));
}

/** For a step of an interrupted run. To move the branch that is checked out, git locks HEAD too. */
export async function mendAfterInterruption({ path, ref, before }: MoveRef): Promise<void> {
  await Promise.all([...new Set([ref, "HEAD"])].map((name) => clearStaleLock(path, name)));
  mendEmptyRef(path, ref, before);
}

export async function moveRefIfUnchanged(step: MoveRef): Promise<void> {
  if (await readRef(step.path, step.ref) === step.before) await moveRef(step);
}

/** Whether the step was done, and somebody has since made commits on top of where it put the branch. */
export async function isBuiltUpon({ path, ref, before, after }: MoveRef): Promise<boolean> {
  const now = await readRef(path, ref);
  if (now === null || after === null || now === before || now === after) return false;
  if (!await isAncestor(path, after, now)) return false;
  // A step that was to take commits away has not been done while they are still there.
  const takesAway = before !== null && !await isAncestor(path, before, after);
  return !takesAway || !await isAncestor(path, before, now);
}
