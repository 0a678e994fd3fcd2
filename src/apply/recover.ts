import { stepsOf } from "../plan/plan.ts";
import type { Notice } from "../source/entry.ts";
import { inspect } from "../system/real_disk.ts";
import { listed } from "../system/words.ts";
import { isBuiltUpon } from "./git_ref.ts";
import { applyOrPostpone, inRunOrder } from "./git_steps.ts";
import { endPendingRun } from "./history.ts";
import { readJournal } from "./journal.ts";
import { rollBack } from "./rollback.ts";
import type { Store } from "./store.ts";

/** Deals with a run that was killed, if there is one, and returns what the user should know. The caller holds the lock. */
export async function recover(store: Store): Promise<Notice[]> {
  if (inspect(store.pending).kind === "absent") {
    const postponed = await applyOrPostpone(store);
    return postponed ? [postponed] : [];
  }
  const journal = readJournal(store.pending);
  const { id, command } = journal.header;
  const last = inRunOrder(stepsOf(journal.actions)).at(-1);
  if (last?.kind === "ref" && await isBuiltUpon(last).catch(() => false)) {
    // Old files under the newer commits would look like an edit that reverts the run, and be sent as one.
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
