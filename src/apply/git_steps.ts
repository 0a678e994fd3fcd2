/**
 * Files go back even when git cannot run, as when it rejects its own config. The steps for the index and the
 * branch are then postponed: they wait in a file, and each changing command tries them first.
 */
import { git, isCheckout } from "../git/run.ts";
import type { MoveRef, SetIndex, Step } from "../plan/plan.ts";
import type { Notice } from "../source/entry.ts";
import { removeIfPresent, writeLines } from "../system/durable.ts";
import { Failure, failure, unlessMissing } from "../system/errors.ts";
import { child } from "../system/path.ts";
import { inspect } from "../system/real_disk.ts";
import { stageWhereUnchanged } from "./git_index.ts";
import { moveRefIfUnchanged } from "./git_ref.ts";
import { readJsonLines } from "./json_lines.ts";
import { refuseNewer, type Store } from "./store.ts";

const VERSION = 1;

export type GitStep = SetIndex | MoveRef;

export function isGitStep(step: Step): step is GitStep {
  return step.kind === "index" || step.kind === "ref";
}

/**
 * The order in which a transaction runs steps: files, then indexes, then branches, the outermost one last.
 * Until that one moves, a commit made after a kill cannot pass off old files as a change to the new commit.
 */
export function inRunOrder(steps: readonly Step[]): readonly Step[] {
  if (!steps.some(isGitStep)) return steps;
  return [
    ...steps.filter((step) => !isGitStep(step)),
    ...steps.filter((step) => step.kind === "index"),
    ...steps.filter((step) => step.kind === "ref").reverse(),
  ];
}

function readPostponed({ postponed }: Store): GitStep[] {
  if (inspect(postponed).kind === "absent") return [];
  try {
    const [header, ...steps] = unlessMissing(() => [...readJsonLines(postponed)]) ?? [];
    refuseNewer(header, VERSION, postponed);
    return steps as GitStep[];
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw failure(`read ${postponed}`, error);
    throw new Failure(`${postponed} is damaged`, "remove it, then check the repo with: dotfiler git status");
  }
}

export function hasPostponed({ postponed }: Store): boolean {
  return inspect(postponed).kind !== "absent";
}

async function applyWhereUnchanged(step: GitStep): Promise<void> {
  const stillThere = isCheckout(step.path) || inspect(child(step.path, "objects")).kind === "folder";
  if (!stillThere) return;
  // It fails with git's own reason. A ref that git merely cannot read must not be taken for one that has moved.
  await git(step.path, ["rev-parse", "--git-dir"]);
  await (step.kind === "index" ? stageWhereUnchanged(step) : moveRefIfUnchanged(step));
}

/** Runs the steps that are waiting and then `more`, or postpones those that git cannot do yet, and says so. */
export async function applyOrPostpone(
  store: Store,
  more: readonly GitStep[] = [],
): Promise<Notice | undefined> {
  const steps = [...readPostponed(store), ...more];
  for (const [index, step] of steps.entries()) {
    try {
      await applyWhereUnchanged(step);
    } catch (error) {
      writeLines(
        store.postponed,
        [{ version: VERSION }, ...steps.slice(index)].map((line) => JSON.stringify(line)),
      );
      const { message, hint } = failure("run git", error);
      return {
        message: `the files are back, but git's branch and index in ${step.path} are not yet: ${message}`,
        hint: `${hint}; the next command that changes files then finishes this`,
      };
    }
  }
  if (steps.length > 0) removeIfPresent(store.postponed);
  return undefined;
}
