/** Files that git is told not to look at, by `skip-worktree` or `assume-unchanged`. Their edits are this machine's own. */
import { parseEntry } from "../git/index.ts";
import { type Action, type IndexEntry, type SetIndex, WORKTREE } from "../plan/plan.ts";
import type { Notice } from "../source/entry.ts";
import { Failure } from "../system/errors.ts";
import { child, type Path } from "../system/path.ts";
import { inspect } from "../system/real_disk.ts";
import { shellQuote } from "../system/words.ts";

/** The action that leaves nothing at `file`, if the plan does. */
function removalOf(actions: readonly Action[], file: Path): Action | undefined {
  const action = actions.findLast(({ steps }) =>
    steps.some(({ kind, path }) => kind === "put" && path === file)
  );
  const step = action?.steps.findLast(({ kind, path }) => kind === "put" && path === file);
  return step?.kind === "put" && step.after.kind === "absent" ? action : undefined;
}

/** Whether the target that loses its source by `removal` gets another. */
function getsNewSource(actions: readonly Action[], { path: target }: Action): boolean {
  return actions.some(({ verb, path }) => (verb === "ingest" || verb === "track") && path === target);
}

/**
 * Git stages nothing of a marked file. So one that leaves the repo is taken out of the index by name. One that would
 * be renamed is refused, since its edits would be sent under the new name. `step` has its `before` filled in.
 */
export function checkMarkedFiles(
  step: SetIndex,
  actions: readonly Action[],
): { step: SetIndex; notices: Notice[] } {
  const before = new Map(step.before);
  const notices: Notice[] = [];
  const after = step.after.flatMap(([relative, state]): IndexEntry[] => {
    const staged = before.get(relative);
    const marks = state === WORKTREE && staged && staged !== WORKTREE ? parseEntry(staged).marks : [];
    const file = child(step.path, relative);
    // A file that a sparse checkout has left out is marked too, and git decides about that one.
    if (marks.length === 0 || inspect(file).kind === "absent") return [[relative, state]];

    const marked = `git is told to overlook ${file} (${marks.join(", ")})`;
    const unmark = marks.map((mark) =>
      `git -C ${shellQuote(step.path)} update-index --no-${mark} -- ${shellQuote(relative)}`
    ).join(" && ");
    const removal = removalOf(actions, file);
    if (!removal) {
      notices.push({ message: `${marked}, so this change is not sent`, hint: `to send it, run: ${unmark}` });
      return [];
    }
    if (!getsNewSource(actions, removal)) return [[relative, null]];
    throw new Failure(
      `${marked}, and under a new name your edits to it would be sent`,
      `if they may be, run: ${unmark}; then run this again`,
    );
  });
  const kept = new Set(after.map(([relative]) => relative));
  return {
    step: { ...step, before: step.before.filter(([relative]) => kept.has(relative)), after },
    notices,
  };
}
