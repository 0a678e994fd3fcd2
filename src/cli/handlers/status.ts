import { isCheckout } from "../../git/run.ts";
import { findUnfinished } from "../../git/status.ts";
import { stateColour } from "../../manage/display/colours.ts";
import { readOnlyDraft } from "../../manage/drafts.ts";
import { explainPath } from "../../manage/explain_path.ts";
import { countStates, warningsOf } from "../../manage/status.ts";
import { isOk, type ManagedPath, type StateName, stateName } from "../../plan/states.ts";
import { describeRule } from "../../source/rules.ts";
import { lastResults } from "../../sync/check.ts";
import { findOverview } from "../../sync/overview.ts";
import { repoStatus } from "../../sync/repo_status.ts";
import { byText } from "../../system/path.ts";
import type { Invocation } from "../invocation.ts";
import type { Output } from "../output.ts";
import {
  outgoingAdvice,
  outgoingAsJson,
  printOutgoing,
  printPath,
  untrackedAdvice,
} from "../print_outgoing.ts";
import { checkAsJson, printLastCheck, printRepoStatus } from "../print_updates.ts";
import { freshResults } from "./updates.ts";

interface StatusFlags {
  readonly all?: true;
  readonly check?: true;
  readonly fetch?: true;
  readonly json?: true;
}

function printState(out: Output, { state, target }: ManagedPath): void {
  const name = stateName(state);
  printPath(out, stateColour(name), name, target, state.reason);
}

export async function showStatus(
  invocation: Invocation,
  paths: readonly string[],
  flags: StatusFlags,
): Promise<number> {
  const { context, out } = invocation;
  const draft = readOnlyDraft(context);
  // Its conflict markers may be why the repo cannot be read, so this is said first.
  for (const repo of context.repos.filter(isCheckout)) {
    const unfinished = await findUnfinished(repo).catch(() => undefined);
    if (unfinished) out.warn(unfinished);
  }
  const lastCheck = await (flags.fetch ? freshResults(invocation, true) : lastResults(context));
  const repos = await Promise.all(context.repos.map(repoStatus));
  const { managedPaths, outgoing, untracked } = await findOverview(context, draft, {
    paths,
    statuses: repos,
    withUntracked: true,
  });
  const { counts, clean } = countStates(managedPaths);
  const shown = managedPaths.filter((path) => flags.all || !isOk(path)).sort((a, b) =>
    byText(a.target, b.target)
  );

  if (flags.json) {
    const entries = shown.map(({ target, state, entry }) => (
      {
        path: target,
        state: stateName(state),
        source: entry?.source ?? null,
        package: entry?.package ?? null,
        reason: state.reason ?? null,
      }
    ));
    out.json({
      home: context.home,
      repo: context.repo,
      clean,
      counts,
      entries,
      outgoing: outgoing.map(outgoingAsJson),
      untracked,
      repos,
      lastCheck: lastCheck.repos.length > 0 ? checkAsJson(lastCheck) : null,
    });
  } else {
    for (const managed of shown) printState(out, managed);
    await printOutgoing(out, context, outgoing);
    for (const { path } of untracked) printPath(out, "magenta", "untracked", path);
    for (const repo of repos) printRepoStatus(out, repo);
    printLastCheck(out, lastCheck);
    const totals = { ...counts, outgoing: outgoing.length, untracked: untracked.length };
    const summary = Object.entries(totals).filter(([, count]) => count > 0).map(([word, count]) =>
      `${count} ${word}`
    ).join(", ");
    const advice = [
      ...clean && outgoing.length + untracked.length > 0 ? [] : [nextStep(counts, managedPaths.length)],
      ...outgoing.length > 0 ? [outgoingAdvice(context, outgoing)] : [],
      ...untracked.length > 0 ? [untrackedAdvice(untracked)] : [],
    ];
    out.summary(["bold", summary || "Nothing is tracked yet"], ["dim", `. ${advice[0]}`]);
    for (const line of advice.slice(1)) out.summary(["dim", line]);
  }
  for (const notice of warningsOf(draft)) out.warn(notice);
  return flags.check && !clean ? 1 : 0;
}

function nextStep(counts: Record<StateName, number>, total: number): string {
  if (total === 0) return "dotfiler setup -s offers your dotfiles.";
  if (counts.ok === total) return "The home matches the repo.";
  if (counts.replaced + counts.modified > 0) {
    return "dotfiler diff shows the changes; dotfiler sync --changed sends them.";
  }
  return "dotfiler setup -u brings the home in line.";
}

export async function showWhy(
  { context, out }: Invocation,
  typed: string,
  flags: StatusFlags,
): Promise<number> {
  const { target, source, excluded, rule, reserved, inactive, managed } = await explainPath(context, typed);
  if (flags.json) {
    const state = managed ? stateName(managed.state) : null;
    out.json({
      path: target,
      source: source ?? null,
      state,
      excluded,
      rule: rule ?? null,
      reserved: reserved ?? null,
    });
    return 0;
  }
  if (reserved) out.line(`${target} is never linked: the name ${reserved} is reserved`);
  else if (inactive) out.line(`${source}: ${inactive}`);
  else if (rule) out.line(`${target} is ${excluded ? "excluded" : "brought back"} by ${describeRule(rule)}`);
  else out.line(`${target} is not excluded: no rule matches it`);
  if (managed) printState(out, managed);
  else if (source === undefined) out.line("the repo does not have it");
  return 0;
}
