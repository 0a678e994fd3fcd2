/** A branch's position as part of a transaction. */
import type { MoveRef } from "../plan/plan.ts";
import { Failure } from "../system/errors.ts";
import { askGit, commitAt, git } from "../system/git.ts";
import type { Path } from "../system/path.ts";
import { shortCommit } from "../system/words.ts";

/** A git that is killed while it moves a ref leaves a lock file that nothing can tell from a live one's. */
const SHIELDED = { shielded: true };

/** A ref's value, in the form that a step has it. */
export async function readRef(checkout: Path, ref: string): Promise<string | null> {
  const symbolic = await askGit(checkout, ["symbolic-ref", "--quiet", ref]);
  return symbolic ? `ref: ${symbolic}` : await commitAt(checkout, ref) ?? null;
}

export async function checkRef({ path, ref, before }: MoveRef): Promise<void> {
  const checkedOut = ref === "HEAD" || await readRef(path, "HEAD") === `ref: ${ref}`;
  if (checkedOut && await readRef(path, ref) === before) return;
  throw new Failure(
    `${path} is no longer on ${ref.replace("refs/heads/", "")} at ${shortCommit(before)}`,
    "it has other commits by now: undo later runs first, or use dotfiler git revert",
  );
}

export async function moveRef({ path, ref, before, after }: MoveRef): Promise<void> {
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

export async function rollBackRef(step: MoveRef): Promise<void> {
  if (await readRef(step.path, step.ref) === step.after) {
    await moveRef({ ...step, before: step.after, after: step.before });
  }
}
