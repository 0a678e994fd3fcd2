/**
 * The only way that dotfiler changes a home or a repo's files. The journal is made durable first, the
 * steps run, the record is saved, and renaming the journal commits. Until then the run can be rolled back.
 */
import { type Action, type Put, type Step, stepsOf } from "../plan/plan.ts";
import { type Recorded, setRecorded } from "../plan/record.ts";
import { syncFolder } from "../system/barrier.ts";
import { removeIfPresent } from "../system/durable.ts";
import { Failure, failure } from "../system/errors.ts";
import type { Path } from "../system/path.ts";
import { removeEmptyTree } from "./backups.ts";
import { type FileStep, FileSteps } from "./file_steps.ts";
import { setIndex } from "./git_index.ts";
import { moveRef } from "./git_ref.ts";
import { inRunOrder, isGitStep } from "./git_steps.ts";
import { deleteRun, endPendingRun, nextRunId } from "./history.ts";
import { countVerbs, type Journal, type Sent, writeJournal } from "./journal.ts";
import { type LinkMaker, linkMakerFor } from "./many_links.ts";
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
  /** Told how many of the steps are done. */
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

  const progress = { startedGit: 0 };
  try {
    // Started now, it is ready by the time that the journal is.
    using linkMaker = linkMakerFor(steps);
    writeJournal(store, store.pending, journal);
    await runStepsAndSaveRecord(store, transaction, { runId: id, steps, linkMaker }, progress);
    endPendingRun(store, id);
  } catch (error) {
    throw await rollBackAfter(
      failure(`write in ${store.folder}`, error),
      store,
      journal,
      progress.startedGit,
    );
  }
  tidy(store, steps, id, belongsInHistory, undoes);
  return belongsInHistory ? id : undefined;
}

interface Work {
  readonly runId: number;
  readonly steps: readonly Step[];
  readonly linkMaker?: LinkMaker;
}

/** `progress` counts the steps for git that have been started, for the rollback if one fails. */
async function runStepsAndSaveRecord(
  store: Store,
  transaction: Transaction,
  { runId, steps, linkMaker }: Work,
  progress: { startedGit: number },
): Promise<void> {
  let isRecordSaved = false;
  const saveRecordOnce = (): void => {
    if (!isRecordSaved) updateRecord(store, transaction);
    isRecordSaved = true;
  };
  let halfSteps = 0;
  const onProgress = (more: number): void => transaction.onStep?.((halfSteps += more) >> 1, steps.length);
  const fileSteps = steps.filter((step): step is FileStep => !isGitStep(step));
  // A rollback mends the record too, so it may be saved while the other thread is making links.
  await new FileSteps(store, runId, linkMaker, onProgress).run(fileSteps, saveRecordOnce);
  // Once the branch has moved, recovery may keep the run, so nothing else may be left to do.
  saveRecordOnce();
  for (const step of steps.filter(isGitStep)) {
    progress.startedGit++;
    const fromThePast = transaction.undoes !== undefined;
    await (step.kind === "ref" ? moveRef(step) : setIndex(step.path, step.after, { fromThePast })).catch(
      (error: unknown) => {
        throw failure(`change ${step.path}`, error);
      },
    );
  }
}

/** Rolls the run back, and returns the error to report: its cause, and how things now stand. */
async function rollBackAfter(
  cause: Failure,
  store: Store,
  journal: Journal,
  startedGit: number,
): Promise<Failure> {
  const options = { cause: cause.cause ?? cause };
  try {
    const { left, postponed } = await rollBack(store, journal, startedGit);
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
    syncFolder(store.folder);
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
