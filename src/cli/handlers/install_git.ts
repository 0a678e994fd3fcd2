import { Interrupted } from "../../install/failures.ts";
import { gitIsMissing, installGit, systemManager, useGit } from "../../install/git.ts";
import { startJob } from "../../install/run_modules.ts";
import type { Invocation } from "../invocation.ts";
import { jobOptions } from "../print_install.ts";
import { confirm } from "../questions.ts";

/** Offers to install git if it is missing. To go without is an error where it is `needed`. */
export async function offerGit(
  invocation: Invocation,
  { install, needed }: { install: boolean; needed: boolean },
): Promise<"present" | "missing" | "interrupted"> {
  if (await useGit()) return "present";
  const { context, out, flags } = invocation;
  using job = startJob(context, { ...jobOptions(invocation, "full"), force: false, instruct: () => {} });
  const manager = systemManager(job);
  const isAgreed = async (): Promise<boolean> => {
    if (flags.no) return false;
    if (flags.dryRun || (install && flags.yes)) return true;
    return out.canAsk && await confirm(out, `git is not installed. Install it with ${manager}?`);
  };
  if (manager === undefined || !await isAgreed()) {
    if (needed) throw gitIsMissing(job, manager);
    return "missing";
  }
  try {
    await installGit(job, manager, context.store.logs);
  } catch (error) {
    if (!(error instanceof Interrupted)) throw error;
    out.error(error);
    return "interrupted";
  }
  return flags.dryRun ? "missing" : "present";
}
