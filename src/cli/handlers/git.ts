import { attachGit } from "../../git/run.ts";
import { nameOf } from "../../git/upstream.ts";
import { requireRepo } from "../../manage/context.ts";
import { addChanges, commitChanges, pushBranch } from "../../sync/git_commands.ts";
import { checkedForGit } from "../../sync/git_passthrough.ts";
import { aimedAt } from "../../sync/hints.ts";
import { child } from "../../system/path.ts";
import { RealDisk } from "../../system/real_disk.ts";
import { shellQuote } from "../../system/words.ts";
import type { Invocation } from "../invocation.ts";
import { noteDryRun, printLine } from "../print_plan.ts";

function finish({ out, flags }: Invocation, didSomething: boolean): number {
  if (flags.dryRun) noteDryRun(out);
  else if (!didSomething) out.summary("Nothing to do.");
  return 0;
}

function printPaths(invocation: Invocation, verb: string, paths: readonly string[]): number {
  for (const path of paths) {
    printLine(invocation.out, "green", verb, { path: child(invocation.context.repo, path) });
  }
  return finish(invocation, paths.length > 0);
}

export async function add(invocation: Invocation, typed: readonly string[]): Promise<number> {
  return printPaths(invocation, "stage", await addChanges(invocation.context, typed, invocation.runOptions));
}

export async function commit(
  invocation: Invocation,
  flags: { message?: string; all?: true },
): Promise<number> {
  return printPaths(
    invocation,
    "commit",
    await commitChanges(
      invocation.context,
      { ...flags, terminal: invocation.out.canAsk },
      invocation.runOptions,
    ),
  );
}

export async function push(invocation: Invocation): Promise<number> {
  const { context, out } = invocation;
  const sentTo = await aimedAt(
    context,
    context.repo,
    () => pushBranch(context, () => invocation.deadline(), invocation.runOptions),
  );
  if (sentTo) printLine(out, "green", "push", { path: context.repo, note: `to ${nameOf(sentTo)}` });
  return finish(invocation, sentTo !== undefined);
}

/** `add`, `commit` or `push` with words that only git knows. */
export async function passGuarded(
  invocation: Invocation,
  verb: string,
  words: readonly string[],
): Promise<number> {
  const { context, out, flags, runOptions } = invocation;
  const request = { verb, words, deadline: () => invocation.deadline() };
  const args = await aimedAt(context, context.repo, () => checkedForGit(context, request, runOptions));
  out.flush();
  const code = await passToGit(invocation, args);
  if (flags.dryRun) noteDryRun(out);
  return Math.min(code, 1);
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
