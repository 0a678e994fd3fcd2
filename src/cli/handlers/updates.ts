import { gapTo } from "../../git/upstream.ts";
import { requireRepo } from "../../manage/context.ts";
import { checkIfDue, gapOf, overallState } from "../../sync/check.ts";
import { findComponents, updateComponents } from "../../sync/components.ts";
import { updateSettings } from "../../sync/settings.ts";
import type { Stamp } from "../../sync/stamp.ts";
import { Misuse } from "../../system/errors.ts";
import type { Path } from "../../system/path.ts";
import { RealDisk } from "../../system/real_disk.ts";
import { plural } from "../../system/words.ts";
import type { Invocation } from "../invocation.ts";
import { printLine } from "../print_plan.ts";
import { ago, checkAsJson, printSubjects } from "../print_updates.ts";

/** The result of a check made now if one is forced or due, else that of the last one. */
export async function freshResults({ context, out }: Invocation, force: boolean): Promise<Stamp> {
  for (const problem of updateSettings(context).problems) out.warn(problem);
  const { results, wereReused } = await checkIfDue(context, { force }, (text) => out.detail(text));
  if (wereReused && (out.isTerminal || out.options.verbose)) {
    out.note(["dim", `Checked ${ago(results.attempted!)}; -f checks again.`]);
  }
  return results;
}

export async function checkUpdates(
  invocation: Invocation,
  flags: { force?: true; json?: true },
): Promise<number> {
  const { out, context } = invocation;
  requireRepo(new RealDisk(), context.repo);
  const results = await freshResults(invocation, flags.force ?? false);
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

/** False if one of them failed. */
async function takeComponents({ context, out, flags }: Invocation): Promise<boolean> {
  if (flags.dryRun) {
    for (const { name } of findComponents(context)) {
      out.note(`The component ${name} would be asked, and updated if it has anything new.`);
    }
    return true;
  }
  return await updateComponents(context, {
    onStart({ name }) {
      printLine(out, "green", "update", { path: name, note: "a component" });
      out.flush();
    },
    onFailure: (failure) => out.error(failure),
  });
}

export async function update(
  invocation: Invocation,
  { commitHash, range }: { commitHash?: string; range?: string },
): Promise<number> {
  const { context } = invocation;
  if (commitHash && range) throw new Misuse("-c and -r cannot be combined", "give one of them");
  const past = commitHash ? { commit: commitHash } : range ? { range } : undefined;
  if (past) {
    const { applyCommits } = await import("../../sync/apply_commits.ts");
    return await invocation.change(applyCommits(context, past));
  }

  const pipeline = await import("../../sync/pipeline.ts");
  const listCommits = async (repo: Path, tip: string): Promise<void> =>
    printSubjects(invocation.out, await gapTo(repo, tip));
  const request = {
    deadline: () => invocation.deadline(),
    onIncoming: invocation.out.isTerminal ? listCommits : undefined,
  };
  const code = invocation.report(await pipeline.update(context, request, invocation.runOptions));
  return await takeComponents(invocation) ? code : 1;
}

export async function selfUpdate(invocation: Invocation): Promise<number> {
  const { updateSelf } = await import("../../sync/update_self.ts");
  const result = await updateSelf(invocation.context, invocation.runOptions, invocation.deadline());
  if (typeof result !== "string") return invocation.report(result);
  invocation.out.note("This dotfiler is not in a git checkout. To update it, run:");
  invocation.out.line(result);
  return 0;
}
