/** `undo`: the plan that reverses a past run. It is applied like any other, so it can be undone too. */
import { isPhysical } from "../system/disk.ts";
import { Failure } from "../system/errors.ts";
import { child, parent, type Path } from "../system/path.ts";
import { listed, octal, shortCommit } from "../system/words.ts";
import type { Draft } from "./draft.ts";
import { makeFolders } from "./folders.ts";
import type { Action, Put, SetMode, Supply, Verb } from "./plan.ts";
import { samePlaced } from "./record.ts";
import { hasShape } from "./shape.ts";

export interface PastRun {
  readonly id: number;
  readonly actions: readonly Action[];
  readonly backups: Path;
}

/** With `force`, what was changed since the run is backed up and replaced. Without, it stops the undo. */
export function planUndo(draft: Draft, run: PastRun, force: boolean): void {
  const changed = new Set<Path>();
  for (
    const { steps, records, quiet, path, verb, to } of run.actions.filter(({ lasting }) => !lasting).reverse()
  ) {
    // With the repo moved away, the backup would come back in place of edits that we cannot see.
    if (verb === "ingest" && !force && draft.node(to as Path).kind === "absent") changed.add(to as Path);
    // Carries the record's changes if no step is left to reverse.
    draft.act({ verb: "forget", path, quiet: true });
    for (const step of steps.toReversed()) {
      if (step.kind === "index") {
        const isInGit = [".git", "HEAD"].some((name) => draft.node(child(step.path, name)).kind !== "absent");
        const left = new Map(step.after);
        for (const [relative, state] of isInGit ? step.before : []) {
          draft.stage(step.path, child(step.path, relative), state, left.get(relative));
        }
      } else if (step.kind === "ref") {
        draft.act({ verb: "rewind", path: step.path, note: `back to ${shortCommit(step.before)}` });
        draft.moveRef({ ...step, before: step.after, after: step.before });
      } else if (step.kind === "rename") {
        if (draft.node(step.to).kind !== "folder" || draft.node(step.path).kind !== "absent") {
          changed.add(step.path);
        }
        draft.act({ verb: "move", path: step.to, to: step.path });
        draft.rename(step.to, step.path);
      } else if (step.kind === "mode") reverseMode(draft, step);
      else if (!reversePut(draft, step, run, force, quiet) && !quiet) changed.add(step.path);
    }
    for (const { path, before, after } of records.toReversed()) {
      if (samePlaced(draft.record.get(path), after)) draft.remember(path, before);
    }
  }
  if (changed.size === 0) return;
  throw new Failure(
    `cannot undo run ${run.id}: changed since then: ${listed([...changed])}`,
    force
      ? "a folder on the way there has become a link or a file; move that away first"
      : "--force backs these up and goes on; if a later run changed them, undo that one first",
  );
}

function reverseMode(draft: Draft, { path, before, after }: SetMode): void {
  const node = draft.node(path);
  if (!isPhysical(draft, path) || !("mode" in node) || node.mode !== after) return;
  draft.act({ verb: "chmod", path, note: octal(before) });
  draft.chmod(path, before);
}

/** False if the path has changed in a way that forbids it. */
function reversePut(draft: Draft, step: Put, run: PastRun, force: boolean, quiet?: true): boolean {
  const { path, before, after } = step;
  if (!isPhysical(draft, path)) return false;
  if (hasShape(draft, path, before) && !keepsBytes(step)) return true;
  const { kind } = draft.node(path);
  const untouched = hasShape(draft, path, after);
  if (!untouched && kind !== "absent" && !(force && !quiet)) return false;
  if (untouched && kind === "folder" && before.kind === "absent" && draft.list(path).length > 0) {
    // The user's own files have moved in. If something else must have this path, its step will object.
    return true;
  }

  // A folder that the user has removed may have been private.
  if (before.kind !== "absent") makeFolders(draft, parent(path), { mode: 0o700 });
  const verbs: Record<string, Verb> = { absent: kind === "folder" ? "rmdir" : "remove", folder: "mkdir" };
  const note = untouched || kind === "absent" ? undefined : "changed since; backed up";
  draft.act({
    verb: verbs[before.kind] ?? "restore",
    path,
    to: before.kind === "link" ? before.to : undefined,
    note,
    quiet,
  });
  if (kind === "folder") draft.remove(path);
  if (kind === "folder" && before.kind === "absent") return true;
  draft.put(path, before, { supply: backupOf(draft, step, run, "reclaim"), ours: untouched });
  return true;
}

/** A file that was rewritten only for its mode or its inode still has something to undo. */
function keepsBytes({ before, after }: Put): boolean {
  return before.kind === "file" && after.kind === "file" && before.digest === after.digest;
}

export function backupOf(
  draft: Draft,
  { path, before, backup }: Put,
  run: PastRun,
  how?: "reclaim",
): Supply | undefined {
  if (before.kind !== "file") return undefined;
  const file = child(run.backups, backup!);
  if (draft.node(file).kind === "file") return { content: { file }, how };
  throw new Failure(
    `the backup of ${path} from run ${run.id} is gone`,
    `it was at ${file}; bring it back first`,
  );
}
