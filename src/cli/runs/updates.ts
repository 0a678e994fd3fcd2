import { gapTo } from "../../git/upstream.ts";
import { planHookFiles } from "../../login/hook_files.ts";
import { requireRepo } from "../../manage/context.ts";
import { together } from "../../manage/intents.ts";
import type { Draft } from "../../plan/draft.ts";
import { check, lastResults, overallState, takeUpdateLock } from "../../sync/check.ts";
import { componentsBehind, findComponents, updateComponent } from "../../sync/components.ts";
import { secondsFromNow, updateSettings } from "../../sync/settings.ts";
import { isDue, noteFetched, type Stamp } from "../../sync/stamp.ts";
import { Failure, Misuse } from "../../system/errors.ts";
import type { Path } from "../../system/path.ts";
import { RealDisk } from "../../system/real_disk.ts";
import { plural } from "../../system/words.ts";
import type { Invocation } from "../invocation.ts";
import { printLine } from "../print_plan.ts";
import { ago, checkAsJson, gapOf, printSubjects } from "../print_updates.ts";

/** The result of a check made now if one is forced or due, else that of the last one. */
export async function freshResults({ context, out }: Invocation, force: boolean): Promise<Stamp> {
  const { frequency, timeout, problems } = updateSettings(context);
  for (const problem of problems) out.warn(problem);
  let lock = takeUpdateLock(context);
  // A login's check is usually over in a moment.
  for (let tries = 0; typeof lock === "string" && tries < 20; tries++) {
    await new Promise((resolve) => setTimeout(resolve, 100));
    lock = takeUpdateLock(context);
  }
  const last = await lastResults(context);
  if (typeof lock === "string") {
    const busy = { state: "unknown", reason: lock, hint: "try again in a moment" } as const;
    return { ...last, components: [], repos: context.repos.map((repo) => ({ repo, ...busy })) };
  }
  using _lock = lock;
  const known = last.finished !== undefined && last.repos.length === context.repos.length;
  if (force || !known || isDue(last, frequency)) {
    return await check(context, secondsFromNow(timeout), (text) => out.detail(text));
  }
  if (out.isTerminal || out.options.verbose) {
    out.note(["dim", `Checked ${ago(last.attempted!)}; -f checks again.`]);
  }
  return last;
}

export async function checkUpdates(run: Invocation, flags: { force?: true; json?: true }): Promise<number> {
  const { out, context } = run;
  requireRepo(new RealDisk(), context.repo);
  const results = await freshResults(run, flags.force ?? false);
  const gaps = await Promise.all(results.repos.map(gapOf));
  if (flags.json) {
    const repos = results.repos.map(({ repo, state, tip, via, reason }, index) => (
      {
        path: repo,
        state,
        commit: tip ?? null,
        via: via ?? null,
        reason: reason ?? null,
        incoming: gaps[index]?.incoming ?? [],
      }
    ));
    out.json({ ...checkAsJson(results), repos });
  } else {
    results.repos.forEach(({ repo, state, via, reason, hint }, index) => {
      const note = gaps[index]
        ? plural(gaps[index].behind, "new commit")
        : via === "github"
        ? "says GitHub"
        : undefined;
      printLine(out, state === "current" ? "green" : "yellow", state, { path: repo, note });
      printSubjects(out, gaps[index]);
      if (reason) out.error({ message: reason, hint });
    });
    for (const name of results.components) {
      printLine(out, "yellow", "behind", { path: name, note: "a component" });
    }
    if (overallState(results) === "behind") out.summary("dotfiler update takes it.");
  }
  return overallState(results) === "unknown" ? 1 : 0;
}

async function updateComponents(
  { context, out, flags }: Invocation,
): Promise<{ done: string[]; failed: boolean }> {
  const result = { done: [] as string[], failed: false };
  if (flags.dryRun) {
    for (const { name } of findComponents(context)) {
      out.note(`The component ${name} would be asked, and updated if it has anything new.`);
    }
    return result;
  }
  for (const component of await componentsBehind(context, secondsFromNow(updateSettings(context).timeout))) {
    printLine(out, "green", "update", { path: component.name, note: "a component" });
    out.flush();
    try {
      await updateComponent(context, component, undefined);
      result.done.push(component.name);
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      out.error(error);
      result.failed = true;
    }
  }
  return result;
}

export async function update(
  run: Invocation,
  { commitHash, range }: { commitHash?: string; range?: string },
): Promise<number> {
  const { context } = run;
  if (commitHash && range) throw new Misuse("-c and -r cannot be combined", "give one of them");
  const alsoPlan = (draft: Draft): void => planHookFiles(context, draft);
  const past = commitHash ? { commit: commitHash } : range ? { range } : undefined;
  if (past) {
    const { applyCommits } = await import("../../sync/apply_commits.ts");
    return await run.change(together([applyCommits(context, past), alsoPlan]));
  }

  const pipeline = await import("../../sync/pipeline.ts");
  const listCommits = async (repo: Path, tip: string): Promise<void> =>
    printSubjects(run.out, await gapTo(repo, tip));
  const request = {
    deadline: () => run.deadline(),
    alsoPlan,
    onIncoming: run.out.isTerminal ? listCommits : undefined,
  };
  const code = run.report(await pipeline.update(context, request, run.runOptions));
  const { done, failed } = await updateComponents(run);
  if (done.length > 0) noteFetched(context.machinePaths, new Map(), done);
  return failed ? 1 : code;
}

export async function selfUpdate(run: Invocation): Promise<number> {
  const { updateSelf } = await import("../../sync/update_self.ts");
  const result = await updateSelf(run.context, run.runOptions, run.deadline());
  if (typeof result !== "string") return run.report(result);
  run.out.note("This dotfiler is not in a git checkout. To update it, run:");
  run.out.line(result);
  return 0;
}
