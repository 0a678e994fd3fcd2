/**
 * `undo`: the plan that reverses a past run. Each step of that run says what it found at a path and what it left,
 * so the steps are gone through backwards, and each path gets back what was found, from the run's backups.
 * Only the paths that the run wrote count: an edit made through one of its links is in the repo's file, and stays.
 * The result is applied like any other plan, so an undo can be undone too.
 */
import { isPhysical } from "../system/disk.ts";
import { Failure } from "../system/errors.ts";
import { child, parent, type Path } from "../system/path.ts";
import { listed, octal, shortCommit } from "../system/words.ts";
import type { Draft } from "./draft.ts";
import { makeFolders } from "./folders.ts";
import {
  type Action,
  type MoveRef,
  type Put,
  reversed,
  type SetIndex,
  type SetMode,
  type Shape,
  type Shared,
  type Supply,
  type Verb,
} from "./plan.ts";
import { type Recorded, samePlacing } from "./record.ts";
import { moveFolder } from "./repo_move.ts";
import { hasModeOf, hasShape } from "./shape.ts";
import { removeClone, workSinceClone } from "./undo_clone.ts";

export interface RunBackups {
  readonly id: number;
  readonly backups: Path;
  /** By digest: the bytes of backups that were deleted because git has them. */
  readonly fromGit?: ReadonlyMap<string, Uint8Array>;
}

export interface PastRun extends RunBackups {
  readonly actions: readonly Action[];
  /** If the home has been renamed since: what a path of that time is called now. */
  readonly renamed?: (path: Path) => Path;
}

/** A link into a home that has been renamed since, as it would be made now. Anything else is returned as it is. */
function repointed<Thing extends Shape | Recorded | undefined>({ renamed }: PastRun, thing: Thing): Thing {
  return renamed && thing?.kind === "link" ? { ...thing, to: renamed(thing.to as Path) } : thing;
}

interface Undoing {
  readonly draft: Draft;
  readonly run: PastRun;
  readonly force: boolean;
  /** The paths that were changed after the run, and so cannot be put back. One is enough to stop the undo. */
  readonly changedSince: Set<Path>;
}

/** With `force`, what was changed since the run is backed up and replaced. Without, it stops the undo. */
export async function planUndo(draft: Draft, run: PastRun, force: boolean): Promise<void> {
  const changedSince = new Set<Path>();
  for (const action of run.actions.toReversed()) {
    if (!action.lasting) await reverseAction({ draft, run, force, changedSince }, action);
  }
  if (changedSince.size === 0) return;
  throw new Failure(
    `cannot undo run ${run.id}: changed since then: ${listed([...changedSince])}`,
    force
      ? "a folder on the way there has become a link or a file; move that away first"
      : "--force backs these up and goes on; if a later run changed them, undo that one first",
  );
}

async function reverseAction(undoing: Undoing, action: Action): Promise<void> {
  const { draft, run, force, changedSince } = undoing;
  if (action.verb === "ingest" && !force) {
    // Edits made through the link since are in the source. If that has been moved away, restoring the file as it
    // was before the ingest would hide them.
    const source = action.to as Path;
    if (draft.node(source).kind === "absent") changedSince.add(source);
  }

  if (action.verb === "move") return moveBack(draft, run, action);
  if (action.verb === "clone" && draft.node(action.path).kind === "folder") {
    if (!force) { for (const path of workSinceClone(draft, action)) changedSince.add(path); }
    return removeClone(draft, action);
  }

  // A change to the record must belong to an action. This quiet one carries it if no step below starts another.
  draft.act({ verb: "forget", path: action.path, quiet: true });
  for (const step of action.steps.toReversed()) {
    switch (step.kind) {
      case "put":
        if (step.shared) await reverseSharedPut(undoing, step, action);
        else reversePut(undoing, step, action);
        break;
      case "mode":
        reverseMode(draft, step);
        break;
      case "index":
        reverseIndex(draft, step);
        break;
      case "ref":
        reverseRef(draft, step);
        break;
    }
  }
  for (const { path, before, after } of action.records.toReversed()) {
    const isAsLeft = [after, repointed(run, after)].some((left) => samePlacing(draft.record.get(path), left));
    if (isAsLeft) draft.remember(path, repointed(run, before));
  }
}

/** What has become of a step's path since the run. */
type Since = "put back already" | "untouched" | "removed" | "changed" | "out of reach";

function sinceTheRun({ draft, run }: Undoing, { path, before, after }: Put): Since {
  // One of its folders has become a link or a file, so the path would now name something else.
  if (!isPhysical(draft, path)) return "out of reach";
  // A file that was rewritten only for its mode or its inode looks the same both ways, and still has to go back.
  const looksTheSame = before.kind === "file" && after.kind === "file" && before.digest === after.digest;
  if (!looksTheSame && hasShape(draft, path, repointed(run, before))) return "put back already";
  if ([after, repointed(run, after)].some((left) => hasShape(draft, path, left))) return "untouched";
  return draft.node(path).kind === "absent" ? "removed" : "changed";
}

/** An app is expected to write to such a file. If it has, only what the step changed there goes back. */
async function reverseSharedPut(undoing: Undoing, step: Put, action: Action): Promise<void> {
  const { draft, run } = undoing;
  const { reversedSharing, reverseSettings } = await import("./remove_part.ts");
  const since = sinceTheRun(undoing, step);
  if (since === "put back already") return;
  const backup = backupOf(draft, step, run);
  if (since === "changed" && await reverseSettings(draft, step, backup)) return;
  reversePut(undoing, step, action, since === "untouched" ? await reversedSharing(step, backup) : undefined);
}

/** A quiet action is dotfiler's own housekeeping. If its path has changed, that is left alone, and stops nothing. */
function reversePut(undoing: Undoing, step: Put, { quiet }: Action, shared?: Shared): void {
  const { draft, run, force, changedSince } = undoing;
  const { path } = step;
  const before = repointed(run, step.before);
  const since = sinceTheRun(undoing, step);
  if (since === "put back already") return;
  if (since === "out of reach" || since === "changed") {
    if (quiet) return;
    const mayReplace = since === "changed" && force;
    if (!mayReplace) return void changedSince.add(path);
  }

  const isFolder = draft.node(path).kind === "folder";
  const onlyRemovesFolder = isFolder && before.kind === "absent";
  // The user's own files have moved in, so it stays. If something else must have this path, its step will object.
  if (onlyRemovesFolder && since === "untouched" && draft.list(path).length > 0) return;

  // If the user has removed its folder since, that folder's mode is not known, so it comes back private.
  if (before.kind !== "absent") makeFolders(draft, parent(path), { mode: 0o700 });
  draft.act({
    verb: undoVerb(before, isFolder),
    path,
    to: before.kind === "link" ? before.to : undefined,
    note: since === "changed" ? "changed since; backed up" : undefined,
    quiet,
  });
  if (isFolder) draft.remove(path);
  if (onlyRemovesFolder) return;
  draft.put(path, before, {
    supply: backupOf(draft, step, run, "reclaim"),
    ours: since === "untouched",
    shared,
  });
}

export function undoVerb(restored: Shape, isFolderNow: boolean): Verb {
  if (restored.kind === "absent") return isFolderNow ? "rmdir" : "remove";
  return restored.kind === "folder" ? "mkdir" : "restore";
}

/** A mode that somebody has set since stays. */
function reverseMode(draft: Draft, step: SetMode): void {
  if (!hasModeOf(draft, step)) return;
  draft.act({ verb: "chmod", path: step.path, note: octal(step.before) });
  draft.chmod(step.path, step.before);
}

/** The repo goes back as it is now, with whatever has been committed in it since. */
function moveBack(draft: Draft, run: PastRun, { path: oldPath, to, steps }: Action): void {
  const newPath = to as Path;
  const cannot = `cannot undo run ${run.id}`;
  if (draft.node(newPath).kind !== "folder") {
    throw new Failure(
      `${cannot}: the repo is no longer at ${newPath}`,
      "if a later run moved it, undo that one first",
    );
  }
  if (draft.node(oldPath).kind !== "absent") {
    throw new Failure(`${cannot}: something is at ${oldPath} again`, "move that away first");
  }
  moveFolder(draft, newPath, oldPath, steps.some(({ kind }) => kind === "rename"));
}

function reverseIndex(draft: Draft, { path: checkout, before, after }: SetIndex): void {
  // A submodule's index may be named by its git folder, which has a `HEAD` and no `.git`.
  const isStillGit = [".git", "HEAD"].some((name) => draft.node(child(checkout, name)).kind !== "absent");
  if (!isStillGit) return;
  const leftByTheRun = new Map(after);
  for (const [relative, indexEntry] of before) {
    draft.stage(checkout, child(checkout, relative), indexEntry, leftByTheRun.get(relative));
  }
}

/** Whether the branch is still where the run left it is checked with the whole plan, in `apply/check.ts`. */
function reverseRef(draft: Draft, step: MoveRef): void {
  draft.act({ verb: "rewind", path: step.path, note: `back to ${shortCommit(step.before)}` });
  draft.moveRef(reversed(step));
}

/** Where the bytes are of the file that a step replaced. Undefined if it replaced no file. */
export function backupOf(
  draft: Draft,
  { path, before, backup }: Put,
  run: RunBackups,
  how?: "reclaim",
): Supply | undefined {
  if (before.kind !== "file") return undefined;
  const file = child(run.backups, backup!);
  if (draft.node(file).kind === "file") return { content: draft.content(file), how };
  const bytes = run.fromGit?.get(before.digest);
  if (bytes) return { content: { bytes } };
  throw new Failure(
    `the backup of ${path} from run ${run.id} is gone`,
    `it was at ${file}; bring it back first`,
  );
}
