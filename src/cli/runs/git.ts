import { attachGit } from "../../git/run.ts";
import { nameOf } from "../../git/upstream.ts";
import { requireRepo } from "../../manage/context.ts";
import { addChanges, commitChanges, pushBranch } from "../../sync/git_commands.ts";
import { aimedAt } from "../../sync/hints.ts";
import { child } from "../../system/path.ts";
import { RealDisk } from "../../system/real_disk.ts";
import { shellQuote } from "../../system/words.ts";
import type { Invocation } from "../invocation.ts";
import { printLine } from "../print_plan.ts";

function finish({ out, flags }: Invocation, didSomething: boolean): number {
  if (flags.dryRun) out.note(["bold", "Dry run: "], "nothing was changed.");
  else if (!didSomething) out.summary("Nothing to do.");
  return 0;
}

function printPaths(run: Invocation, verb: string, paths: readonly string[]): number {
  for (const path of paths) printLine(run.out, "green", verb, { path: child(run.context.repo, path) });
  return finish(run, paths.length > 0);
}

export async function add(run: Invocation, typed: readonly string[]): Promise<number> {
  return printPaths(run, "stage", await addChanges(run.context, typed, run.runOptions));
}

export async function commit(run: Invocation, flags: { message?: string; all?: true }): Promise<number> {
  return printPaths(
    run,
    "commit",
    await commitChanges(run.context, { ...flags, terminal: run.out.canAsk }, run.runOptions),
  );
}

export async function push(run: Invocation): Promise<number> {
  const { context, out } = run;
  const sentTo = await aimedAt(
    context,
    context.repo,
    () => pushBranch(context, () => run.deadline(), run.runOptions),
  );
  if (sentTo) printLine(out, "green", "push", { path: context.repo, note: `to ${nameOf(sentTo)}` });
  return finish(run, sentTo !== undefined);
}

export async function passToGit(
  { context: { repo }, flags, out }: Invocation,
  args: readonly string[],
): Promise<number> {
  requireRepo(new RealDisk(), repo);
  if (!flags.dryRun) return await attachGit(repo, args);
  out.line(["git", "-C", repo, ...args].map(shellQuote).join(" "));
  return 0;
}
