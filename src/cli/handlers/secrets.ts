import { hasIdentity, makeIdentity, publicKey } from "../../manage/age_identity.ts";
import { change } from "../../manage/change.ts";
import * as recipients from "../../manage/keys/recipients.ts";
import { typedKey } from "../../manage/keys/typed_key.ts";
import type { Planner } from "../../manage/planner.ts";
import { RealDisk } from "../../system/real_disk.ts";
import type { Invocation } from "../invocation.ts";
import { noteDryRun } from "../print_plan.ts";

/** Standard output gets the key alone, so that a script can take it. */
export async function key({ context, out, runOptions }: Invocation): Promise<number> {
  if (!hasIdentity(context, new RealDisk())) {
    const { plan } = await change(context, async (draft) => {
      // Another run may have made one while this one waited for the lock.
      if (!hasIdentity(context, draft)) await makeIdentity(context, draft);
    }, runOptions);
    if (runOptions.dryRun) {
      noteDryRun(out, `would make an identity in ${context.machinePaths.identity}. Nothing was changed.`);
      return 0;
    }
    for (const notice of plan.notices) out.warn(notice);
  }
  out.raw(`${await publicKey(context, new RealDisk())}\n`);
  return 0;
}

async function apply(invocation: Invocation, planner: Planner, ifIdle?: string): Promise<number> {
  const outcome = await change(invocation.context, planner, invocation.runOptions);
  const code = invocation.report(outcome, ifIdle);
  if (outcome.run !== undefined) invocation.out.summary("dotfiler sync sends this to your other machines.");
  return code;
}

export function allow(invocation: Invocation, words: readonly string[]): Promise<number> {
  const { context } = invocation;
  return apply(
    invocation,
    recipients.allow(context, typedKey(context, words)),
    "That key is a recipient already. If it cannot open a secret, run: dotfiler secrets rekey",
  );
}

export function revoke(
  invocation: Invocation,
  words: readonly string[],
  flags: { force?: true },
): Promise<number> {
  const { context } = invocation;
  return apply(invocation, recipients.revoke(context, typedKey(context, words), flags));
}

export function rekey(invocation: Invocation): Promise<number> {
  return apply(invocation, recipients.rekey(invocation.context), "The repo has no secrets.");
}
