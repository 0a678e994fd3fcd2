import { gapTo } from "../../git/upstream.ts";
import { requireRepo } from "../../manage/context.ts";
import { findComponents } from "../../sync/components.ts";
import { checkIfDue, gapOf, overallState } from "../../sync/check.ts";
import { lookAgainForNewer, NEWER_DOTFILER } from "../../sync/self_check.ts";
import { secondsFromNow, updateSettings } from "../../sync/settings.ts";
import { isDue, noteNewerDotfiler, readStamp, type Stamp } from "../../sync/stamp.ts";
import { Misuse } from "../../system/errors.ts";
import type { Path } from "../../system/path.ts";
import { RealDisk } from "../../system/real_disk.ts";
import { plural, suggest } from "../../system/words.ts";
import type { Invocation } from "../invocation.ts";
import { printLine } from "../print_plan.ts";
import { ago, checkAsJson, printSubjects, traceTo } from "../print_updates.ts";
import { takeComponents } from "./components.ts";

/** The result of a check made now if one is forced or due, else that of the last one. */
export async function freshResults({ context, out }: Invocation, force: boolean): Promise<Stamp> {
  for (const problem of updateSettings(context).problems) out.warn(problem);
  const { results, wereReused } = await checkIfDue(context, { force }, traceTo(out));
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
    if (results.newerDotfiler) out.note(["yellow", NEWER_DOTFILER]);
  }
  return overallState(results) === "unknown" ? 1 : 0;
}

interface UpdateFlags {
  readonly commitHash?: string;
  readonly range?: string;
  readonly externals?: readonly string[];
  readonly force?: true;
  readonly updatePhases?: readonly string[];
}

const PHASES = ["dotfiles", "hooks", "dotfiler"];

async function updateRepos(invocation: Invocation): Promise<number> {
  const pipeline = await import("../../sync/pipeline.ts");
  const listCommits = async (repo: Path, tip: string): Promise<void> =>
    printSubjects(invocation.out, await gapTo(repo, tip));
  const request = {
    deadline: () => invocation.deadline(),
    onIncoming: invocation.out.isTerminal ? listCommits : undefined,
  };
  const outcome = await pipeline.update(invocation.context, request, invocation.runOptions);
  const componentsFollow = findComponents(invocation.context).length > 0;
  return invocation.report(outcome, componentsFollow ? "The dotfiles have nothing new." : undefined);
}

export async function update(invocation: Invocation, flags: UpdateFlags): Promise<number> {
  const { context, out } = invocation;
  const { commitHash, range, force = false, updatePhases: phases = ["dotfiles", "hooks"] } = flags;
  if (commitHash && range) throw new Misuse("-c and -r cannot be combined", "give one of them");
  const unknown = phases.find((phase) => !PHASES.includes(phase));
  if (unknown) throw new Misuse(`an update has no phase "${unknown}"`, suggest(unknown, PHASES));
  const past = commitHash ? { commit: commitHash } : range ? { range } : undefined;
  if (flags.externals) {
    if (past || flags.updatePhases) {
      throw new Misuse("--externals goes with no other kind of update", "run them in turn");
    }
    const { updateExternals } = await import("../../manage/externals/update_externals.ts");
    return await invocation.change(updateExternals(context, flags.externals));
  }
  if (past) {
    const { applyCommits } = await import("../../sync/apply_commits.ts");
    return await invocation.change(applyCommits(context, past));
  }

  const { frequency, timeout } = updateSettings(context);
  const stamp = readStamp(context.machinePaths);
  const looksForNewer = !flags.updatePhases && !invocation.flags.dryRun &&
    (isDue(stamp, frequency) || stamp.newerDotfiler !== undefined);
  const codes = [
    phases.includes("dotfiles") ? await updateRepos(invocation) : 0,
    phases.includes("hooks") ? await takeComponents(invocation, force) : 0,
    phases.includes("dotfiler") ? await selfUpdate(invocation) : 0,
  ];
  if (looksForNewer && await lookAgainForNewer(context, secondsFromNow(timeout), traceTo(out))) {
    out.note(["yellow", NEWER_DOTFILER]);
  }
  return Math.max(...codes);
}

export async function selfUpdate(invocation: Invocation): Promise<number> {
  const { release } = invocation.self;
  if (release) return await (await import("./update_release.ts")).selfUpdateRelease(invocation, release);
  const { updateSelf } = await import("../../sync/update_self.ts");
  const result = await updateSelf(invocation.context, invocation.runOptions, invocation.deadline());
  if (!invocation.flags.dryRun) noteNewerDotfiler(invocation.context.machinePaths, undefined);
  if (typeof result !== "string") return invocation.report(result);
  invocation.out.note("This dotfiler is not in a git checkout. To update it, run:");
  invocation.out.line(result);
  return 0;
}
