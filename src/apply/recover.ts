import { stepsOf } from "../plan/plan.ts";
import type { Notice } from "../source/entry.ts";
import { inspect } from "../system/real_disk.ts";
import { listed } from "../system/words.ts";
import { isBuiltUpon, mendAfterInterruption } from "./git_ref.ts";
import { applyOrPostpone, inRunOrder } from "./git_steps.ts";
import { endPendingRun } from "./history.ts";
import { type Journal, readJournal } from "./journal.ts";
import { rollBack } from "./rollback.ts";
import type { Store } from "./store.ts";

/** Whether there are commits on top of the run. Old files under them would look like an edit, and be sent as one. */
export async function mustBeKept({ actions }: Journal): Promise<boolean> {
  const last = inRunOrder(stepsOf(actions)).at(-1);
  return last?.kind === "ref" && await isBuiltUpon(last).catch(() => false);
}

/** Deals with a run that was killed, if there is one, and returns what the user should know. The caller holds the lock. */
export async function recover(store: Store): Promise<Notice[]> {
  if (inspect(store.pending).kind === "absent") {
    const postponed = await applyOrPostpone(store);
    return postponed ? [postponed] : [];
  }
  const journal = readJournal(store, store.pending);
  const { id, command } = journal.header;
  for (const step of stepsOf(journal.actions)) {
    // If that fails, so does git, and its steps are postponed.
    if (step.kind === "ref") await mendAfterInterruption(step).catch(() => {});
  }
  if (await mustBeKept(journal)) {
    endPendingRun(store, id);
    return [{
      message: `kept an interrupted run, since there are commits on top of it: dotfiler ${command}`,
    }];
  }
  const { left, postponed } = await rollBack(store, journal);
  const notices: Notice[] = [{ message: `rolled back an interrupted run: dotfiler ${command}` }];
  if (left.length > 0) {
    notices.push({
      message: `changed since, and left as they are: ${listed(left)}`,
      hint: "dotfiler history shows any backup that this leaves",
    });
  }
  return postponed ? [...notices, postponed] : notices;
}
