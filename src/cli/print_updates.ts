/** How the state of the repos and of the last check is shown. */
import { type Gap, subjectLines } from "../git/upstream.ts";
import { overallState } from "../sync/check.ts";
import type { RepoStatus } from "../sync/repo_status.ts";
import { epochNow, type Stamp } from "../sync/stamp.ts";
import type { Trace } from "../sync/trace.ts";
import { plural } from "../system/words.ts";
import type { Output } from "./output.ts";
import { printLine } from "./print_plan.ts";

export function ago(epoch: number): string {
  const seconds = Math.max(0, epochNow() - epoch);
  const unit = ([["day", 86400], ["hour", 3600], ["minute", 60]] as const).find(([, length]) =>
    seconds >= length
  );
  return unit ? `${plural(Math.floor(seconds / unit[1]), unit[0])} ago` : "just now";
}

export function printSubjects(out: Output, gap: Gap | undefined): void {
  for (const line of gap ? subjectLines(gap) : []) out.line(line);
}

function isoTime(epoch: number | undefined): string | null {
  return epoch === undefined ? null : new Date(epoch * 1000).toISOString();
}

export function checkAsJson(stamp: Stamp): object {
  return {
    state: overallState(stamp),
    reason: stamp.repos.find(({ reason }) => reason)?.reason ?? null,
    checked: isoTime(stamp.attempted),
    lastSuccess: isoTime(stamp.lastSuccess),
    components: stamp.components,
    newerDotfiler: stamp.newerDotfiler ?? null,
  };
}

/** A pipe hears of a repo only when there is something to do about it. */
export function printRepoStatus(out: Output, status: RepoStatus): void {
  const { path, branch, dirty, ahead, behind, problem } = status;
  const counts = [[dirty.length, "uncommitted"], [ahead, "ahead"], [behind, "behind"]] as const;
  const facts = counts.filter(([count]) => count > 0).map(([count, word]) => `${count} ${word}`);
  if (facts.length === 0 && !out.isTerminal) return;
  const note = [branch, ...facts, problem ?? (facts.length === 0 && "nothing to commit or push")].filter(
    Boolean,
  ).join(", ");
  printLine(out, facts.length > 0 ? "yellow" : "green", "repo", { path, note });
  printSubjects(out, status);
}

export function printLastCheck(out: Output, stamp: Stamp): void {
  if (stamp.attempted === undefined || stamp.repos.length === 0) return;
  const when = ago(stamp.attempted);
  for (const { repo, state, via, reason } of stamp.repos) {
    const success = stamp.lastSuccess
      ? `the last success was ${ago(stamp.lastSuccess)}`
      : "none has succeeded";
    if (state === "unknown") {
      printLine(out, "yellow", "check", { path: `failed ${when}: ${reason}`, note: success });
    } else if (state === "behind" && via === "github") {
      printLine(out, "yellow", "check", { path: repo, note: `behind ${when}, says GitHub` });
    }
  }
  for (const name of stamp.components) {
    printLine(out, "yellow", "check", { path: name, note: `a component with an update ${when}` });
  }
  if (stamp.repos.every(({ state }) => state !== "unknown")) {
    out.summary(["dim", `Last checked for updates ${when}.`]);
  }
}

/** `problem` is by default a warning. */
export function traceTo(out: Output, problem: Trace["problem"] = (notice) => out.warn(notice)): Trace {
  return { progress: (text) => out.detail(text), debug: (text) => out.debug(text), problem };
}
