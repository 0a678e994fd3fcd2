/** Undoing a clone. Git rewrites its own files at a mere look, so the clone goes as a whole, and not step by step. */
import { walk } from "../source/walk.ts";
import { child, type Path } from "../system/path.ts";
import type { Draft } from "./draft.ts";
import type { Action, Shape } from "./plan.ts";
import { hasShape } from "./shape.ts";

/** Of git's own files, only the branches and the stash show that work was done. */
function mayHoldWork(path: Path): boolean {
  return !path.includes("/.git/") || /\/refs\/(heads\/|stash$)/.test(path);
}

/** The files that were changed or added since the clone was made. */
export function workSinceClone(draft: Draft, { path: repo, steps }: Action): Path[] {
  const made = new Map<Path, Shape>();
  for (const step of steps) if (step.kind === "put") made.set(step.path, step.after);
  const changed: Path[] = [];
  walk(draft, repo, (path, kind) => {
    if (kind === "folder" || !mayHoldWork(path)) return true;
    const shape = made.get(path);
    if (shape === undefined || !hasShape(draft, path, shape)) changed.push(path);
    return true;
  });
  return changed;
}

/** A folder that was there before, empty, stays. */
export function removeClone(draft: Draft, { path: repo, steps }: Action): void {
  draft.act({ verb: "remove", path: repo, note: "the clone; backed up" });
  if (steps.some(({ path }) => path === repo)) draft.remove(repo);
  else for (const { name } of draft.list(repo)) draft.remove(child(repo, name));
}
