/** The pipeline's last step. It cannot be taken back, so it comes once all else stands. */
import { appendToRun } from "../apply/history.ts";
import { transact } from "../apply/transaction.ts";
import { pushCommit } from "../git/push.ts";
import { countCommits, followIfUnset, nameOf } from "../git/upstream.ts";
import { forgetAllowed } from "../manage/allowed_secrets.ts";
import { exclusively } from "../manage/lock_home.ts";
import type { Heading } from "../plan/plan.ts";
import { plural } from "../system/words.ts";
import { type Preparation, type Prepared, sentBy } from "./prepare.ts";
import { noteFetched } from "./stamp.ts";

/** A push is part of the run before it, or a run of its own if no file and no branch had to change. */
async function recordPush(
  { context, runOptions }: Preparation,
  prepared: Prepared,
  push: Heading,
  run: number | undefined,
): Promise<number | undefined> {
  return await exclusively(context, runOptions.warn, async () => {
    if (run !== undefined) {
      appendToRun(context.store, run, [push]);
      return run;
    }
    const actions = [{ ...push, steps: [], records: [] }];
    return await transact(context.store, {
      actions,
      record: new Map(),
      command: runOptions.command,
      sent: sentBy(prepared),
    });
  });
}

/** The push's line in the report. Undefined if the remote has everything. */
export async function describePush({ checkout, result, leaving }: Prepared): Promise<Heading | undefined> {
  const { tip, destination } = leaving!;
  if (result === undefined || result === tip) return undefined;
  const count = await countCommits(checkout, tip ? `${tip}..${result}` : result);
  return { verb: "push", path: checkout.path, note: `${plural(count, "commit")} to ${nameOf(destination)}` };
}

/** Pushes if there is a `push` to make, and notes that the remote is in step. Returns the run's id in history. */
export async function pushResult(
  preparation: Preparation,
  prepared: Prepared,
  push: Heading | undefined,
  run: number | undefined,
): Promise<number | undefined> {
  const { context: { store, machinePaths }, deadline } = preparation;
  const { checkout, upstream, tip, result } = prepared;
  const { destination } = prepared.leaving!;
  if (push) await pushCommit(checkout, destination, result!, deadline());
  forgetAllowed(store, [checkout.path]);
  await followIfUnset(checkout, tip === undefined ? destination : upstream);
  const upstreamTip = nameOf(destination) === nameOf(upstream) ? result : tip;
  noteFetched(machinePaths, new Map([[checkout.path, upstreamTip ?? result!]]));
  return push ? await recordPush(preparation, prepared, push, run) : run;
}
