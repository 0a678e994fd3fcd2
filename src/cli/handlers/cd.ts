import { requireRepo } from "../../manage/context.ts";
import { openShell } from "../../system/user_shell.ts";
import { RealDisk } from "../../system/real_disk.ts";
import type { Invocation } from "../invocation.ts";

export async function cd({ context: { repo }, out, flags }: Invocation): Promise<number> {
  requireRepo(new RealDisk(), repo);
  if (out.isTerminal && out.canAsk && !flags.dryRun) {
    out.note(["dim", `A new shell in ${repo}; exit leaves it.`]);
    await openShell(repo);
  } else out.raw(`${repo}\n`);
  return 0;
}
