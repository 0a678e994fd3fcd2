/**
 * The only way that dotfiler changes a home or a repo's files. The journal is made durable first, the
 * steps run, the record is saved, and renaming the journal commits. Until then the run can be rolled back.
 */
import { type Action, type Put, type Rename, type SetMode, type Step, stepsOf } from "../plan/plan.ts";
import { type Recorded, setRecorded } from "../plan/record.ts";
import { hasShape } from "../plan/shape.ts";
import { removeIfPresent, syncFolder } from "../system/durable.ts";
import { Failure, failure } from "../system/errors.ts";
import { child, type Path } from "../system/path.ts";
import { RealDisk } from "../system/real_disk.ts";
import { removeEmptyTree } from "./backups.ts";
import { backUp, changedMeanwhile, replace } from "./files.ts";
import { setIndex } from "./git_index.ts";
import { moveRef } from "./git_ref.ts";
import { inRunOrder, isGitStep } from "./git_steps.ts";
import { deleteRun, endPendingRun, nextRunId } from "./history.ts";
import { countVerbs, type Journal, type Sent, writeJournal } from "./journal.ts";
import { inStretches, isCreation, LinkMaker } from "./many_links.ts";
import { saveRecord } from "./record_file.ts";
import { rollBack } from "./rollback.ts";
import { backupsOf, type Store } from "./store.ts";

export interface Transaction {
  readonly actions: readonly Action[];
  /** The record that the plan was made from. It is changed in place. */
  readonly record: Map<Path, Recorded>;
  /** Saves the record even if the actions leave it alone. */
  readonly recordDamaged?: boolean;
  readonly command: string;
  readonly undoes?: number;
  readonly sent?: Sent;
  /** Leaves the steps for git to the caller. */
  readonly postponesGit?: boolean;
  /** Called before each step, with how many are done. */
  readonly onStep?: (done: number, total: number) => void;
}

/** Applies the actions, all or none. The caller holds the lock. Returns the run's id, if history has it. */
export async function transact(store: Store, transaction: Transaction): Promise<number | undefined> {
  const { actions, command, undoes, sent } = transaction;
  const steps = inRunOrder(stepsOf(actions)).filter((step) => !(transaction.postponesGit && isGitStep(step)));
  const id = nextRunId(store);
  const journal: Journal = {
    header: {
      id,
      time: new Date().toISOString(),
      command,
      undoes,
      sent,
      counts: countVerbs(actions),
      pulled: pulledBy(steps),
    },
    actions,
  };
  const belongsInHistory = undoes !== undefined || actions.some((action) => !action.quiet);
  if (steps.length === 0 && !belongsInHistory) return void updateRecord(store, transaction);

  const progress: Progress = { started: 0, path: store.folder };
  try {
    const stretches = inStretches(steps);
    // Started now, it is ready by the time that the journal is.
    using linkMaker = stretches.some(({ length }) => length > 1) ? new LinkMaker() : undefined;
    writeJournal(store.pending, journal);
    await runStepsAndSaveRecord(
      store,
      transaction,
      { runId: id, stretches, total: steps.length, linkMaker },
      progress,
    );
    endPendingRun(store, id);
  } catch (error) {
    throw await rollBackAfter(failure(`change ${progress.path}`, error), store, journal, progress.started);
  }
  tidy(store, steps, id, belongsInHistory, undoes);
  return belongsInHistory ? id : undefined;
}

/** How far a run has got, for the rollback and the message if it fails. */
interface Progress {
  started: number;
  path: Path;
}

interface Work {
  readonly runId: number;
  /** The steps in order. A stretch of more than one makes only new folders and links. */
  readonly stretches: readonly (readonly Step[])[];
  readonly total: number;
  readonly linkMaker?: LinkMaker;
}

async function runStepsAndSaveRecord(
  store: Store,
  transaction: Transaction,
  { runId, stretches, total, linkMaker }: Work,
  progress: Progress,
): Promise<void> {
  let isRecordSaved = false;
  const saveRecordOnce = (): void => {
    progress.path = store.record;
    if (!isRecordSaved) updateRecord(store, transaction);
    isRecordSaved = true;
  };
  for (const stretch of stretches) {
    transaction.onStep?.(progress.started, total);
    progress.started += stretch.length;
    const links: Put[] = [];
    for (const step of stretch) {
      // Once the branch has moved, recovery may keep the run, so nothing else may be left to do.
      if (step.kind === "ref") saveRecordOnce();
      progress.path = step.path;
      if (step.kind === "ref") await moveRef(step);
      else if (step.kind === "index") {
        await setIndex(step.path, step.after, { fromThePast: transaction.undoes !== undefined });
      } else if (stretch.length > 1 && isCreation(step) && step.after.kind === "link") links.push(step);
      else applyStep(store, step, runId);
    }
    // A rollback mends the record too, so it may be saved while the other thread is making links.
    if (links.length > 0) await linkMaker!.make(links, saveRecordOnce);
  }
  saveRecordOnce();
}

/** Rolls back the steps that were started, and returns the error to report: its cause, and how things now stand. */
async function rollBackAfter(
  cause: Failure,
  store: Store,
  journal: Journal,
  started: number,
): Promise<Failure> {
  const options = { cause: cause.cause ?? cause };
  try {
    const { left, postponed } = await rollBack(store, journal, started);
    if (postponed) return new Failure(`${cause.message}; ${postponed.message}`, postponed.hint!, options);
    const outcome = left.length === 0 ? "nothing was changed" : "the run was rolled back";
    return new Failure(`${cause.message}; ${outcome}`, cause.hint, options);
  } catch (error) {
    const { message, hint } = failure("roll back", error);
    return new Failure(
      `${cause.message}; then: ${message}`,
      `${hint}; the next command finishes the rollback`,
    );
  }
}

function applyStep(store: Store, step: Put | SetMode | Rename, runId: number): void {
  if (step.kind === "mode") return Deno.chmodSync(step.path, step.after);
  if (step.kind === "rename") return Deno.renameSync(step.path, step.to);
  // Making something where nothing should be fails by itself if something is.
  if (step.before.kind !== "absent" && !hasShape(new RealDisk(), step.path, step.before)) {
    throw changedMeanwhile(step.path);
  }
  if (step.backup !== undefined) backUp(step, child(backupsOf(store, runId), step.backup), runId);
  replace(step.path, step.before.kind, step.after, step.supply, runId);
}

function updateRecord(store: Store, { record, recordDamaged, actions }: Transaction): void {
  for (const { records } of actions) for (const { path, after } of records) setRecorded(record, path, after);
  if (recordDamaged || actions.some(({ records }) => records.length > 0)) saveRecord(store, record);
}

/** After the commit. What fails here leaves a spare file in the state folder, and is no reason to report failure. */
function tidy(
  store: Store,
  steps: readonly Step[],
  id: number,
  belongsInHistory: boolean,
  undoes?: number,
): void {
  try {
    syncFolder(store.runs);
    // What an undo has put back is in the home again, so it leaves the undone run's backups, but only now.
    for (const step of steps) {
      const { content, how } = (step as Put).supply ?? {};
      if (how === "reclaim" && content && "file" in content) removeIfPresent(content.file);
    }
    if (undoes !== undefined) removeEmptyTree(backupsOf(store, undoes));
    if (!belongsInHistory) deleteRun(store, id);
  } catch {
    // See above.
  }
}

function pulledBy(steps: readonly Step[]): string[] | undefined {
  const commits = steps.filter((step) => step.kind === "ref").flatMap(({ after }) => after ?? []);
  return commits.length > 0 ? commits : undefined;
}
