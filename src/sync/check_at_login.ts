/** The work that a login hook starts. It prints nothing: what it has to say waits as news for a prompt. */
import { listRuns } from "../apply/history.ts";
import { type Gap, gapTo, subjectLines } from "../git/upstream.ts";
import { leaveNews } from "../login/news.ts";
import type { Context } from "../manage/context.ts";
import { hookItems, itemTail } from "../manage/display/plan_lines.ts";
import { betweenHooks, commandHooks, noteHooksInHistory, runHooks } from "../manage/manifest_hooks.ts";
import type { Notice } from "../source/entry.ts";
import { failure } from "../system/errors.ts";
import type { Path } from "../system/path.ts";
import { plural } from "../system/words.ts";
import { check, gapOf, lastResults, OTHER_CHECK, takeUpdateLock } from "./check.ts";
import { findComponents, leftToUser, updateComponent } from "./components.ts";
import { update, type UpdateRequest } from "./pipeline.ts";
import { lookAgainForNewer, NEWER_DOTFILER } from "./self_check.ts";
import { secondsFromNow, updateSettings } from "./settings.ts";
import { type CheckResult, isDue, noteFetched, readStamp, type Stamp } from "./stamp.ts";
import type { Trace } from "./trace.ts";

/** How long `auto` may hold up a login. */
const FOREGROUND_SECONDS = 5;
const BACKGROUND_SECONDS = 300;

/** The repos that are behind, but for a commit that the user took once and then undid. */
function onOffer(context: Context, { repos }: Stamp): CheckResult[] {
  const behind = repos.filter(({ state }) => state === "behind");
  const undone = behind.length === 0 ? [] : listRuns(context.store).filter(({ state }) => state === "undone");
  return behind.filter(({ tip }) => !undone.some(({ pulled }) => pulled?.includes(tip!)));
}

/**
 * What the last check found, less what the user has taken by hand since. Each repo that is behind has a gap,
 * known or not.
 */
export async function stillOnOffer(
  context: Context,
): Promise<{ gaps: (Gap | undefined)[]; components: string[] }> {
  const results = await lastResults(context);
  return { gaps: await Promise.all(onOffer(context, results).map(gapOf)), components: results.components };
}

function asLines({ message, hint }: Notice): string[] {
  return [`dotfiler: ${message}`, ...hint ? [`hint: ${hint}`] : []];
}

async function updateRepos(
  context: Context,
  results: readonly CheckResult[],
  deadline: number,
): Promise<string[]> {
  const updated = new Map<Path, string[]>();
  const lines: string[] = [];
  const warn = (notice: Notice): void => void lines.push(...asLines(notice));
  const request: UpdateRequest = {
    fetched: new Map(results.map(({ repo, tip }) => [repo as Path, tip!])),
    deadline: () => deadline,
    async onIncoming(repo, tip) {
      const gap = await gapTo(repo, tip);
      const heading = `dotfiler: updated ${repo} by ${
        plural(gap.behind, "commit")
      }; dotfiler undo takes it back`;
      updated.set(repo, [heading, ...subjectLines(gap)]);
    },
  };
  const { plan, run, failure: hookFailure } = await betweenHooks({
    async carryOut(when) {
      const running = runHooks(context, await commandHooks(context, when, "update"));
      // By then the update stands, and must still be reported.
      await (when === "after" ? running.catch(warn) : running);
    },
    async work(begin) {
      await begin();
      const outcome = await update({ ...context, downloadsEndBy: deadline }, request, {
        command: "update (at login)",
        warn,
      });
      outcome.plan.notices.forEach(warn);
      return outcome;
    },
    succeeded: ({ failure }) => !failure,
  });
  if (hookFailure) warn(hookFailure);
  for (const { kind, path, reason } of plan.open) {
    const what = kind === "unreadable" ? "left out" : "conflict at";
    warn({ message: `${what} ${path}: ${reason}`, hint: "settle it with: dotfiler setup -u" });
  }
  if (run !== undefined) noteHooksInHistory(context, run);
  return [...[...updated.values()].flat(), ...lines];
}

async function updateUnattended(context: Context, found: Stamp, deadline: number): Promise<string[]> {
  const lines: string[] = [];
  const attempt = async (work: () => Promise<string[]>): Promise<void> => {
    lines.push(
      ...await work().catch((error: unknown) => {
        const { message, hint } = failure("update", error);
        return asLines({ message: `the update failed: ${message}`, hint });
      }),
    );
  };
  const fetched = onOffer(context, found).filter(({ via }) => via === "git");
  if (fetched.length > 0) await attempt(() => updateRepos(context, fetched, deadline));
  // Nobody saw them run, and the update may itself have brought them.
  lines.push(...hookItems(context.hooksRun).map((item) => `dotfiler: ran ${item.path}${itemTail(item)}`));
  for (const component of findComponents(context).filter(({ name }) => found.components.includes(name))) {
    await attempt(async () => {
      const updated = await updateComponent(context, component, secondsFromNow(BACKGROUND_SECONDS));
      if (!updated) return [`dotfiler: ${leftToUser(component)}`];
      noteFetched(context.machinePaths, new Map(), [component.name]);
      return [`dotfiler: updated ${component.name}`];
    });
  }
  return lines;
}

export async function checkAtLogin(given: Context, trace: Omit<Trace, "problem">): Promise<void> {
  const context = { ...given, attendance: undefined };
  const { machinePaths } = context;
  const { mode, frequency, timeout, problems } = updateSettings(context);
  if (mode === "disabled") return trace.progress("the mode is disabled");
  const lock = takeUpdateLock(context);
  if (lock === OTHER_CHECK) return trace.progress(lock);
  if (typeof lock === "string") return leaveNews(machinePaths, { lines: [`dotfiler: ${lock}`] });
  using _lock = lock;
  // Asked again under the lock: many shells may have found the check due at once.
  const last = readStamp(machinePaths);
  if (!isDue(last, frequency)) return trace.progress("no check is due");

  const deadline = secondsFromNow(mode === "auto" ? Math.min(timeout, FOREGROUND_SECONDS) : timeout);
  const lines = problems.flatMap(asLines);
  const problem = (notice: Notice): void => void lines.push(...asLines(notice));
  await check(context, deadline, { ...trace, problem }, async (found) => {
    // Once for each version: the user may have reasons to stay with this one.
    const isNewerOut = !!found.newerDotfiler && found.newerDotfiler !== last.newerDotfiler;
    const offered = onOffer(context, found);
    if (mode === "prompt" || mode === "reminder") {
      if (isNewerOut) lines.push(`dotfiler: ${NEWER_DOTFILER}`);
      const waiting = offered.length + found.components.length > 0;
      return leaveNews(machinePaths, {
        lines,
        waiting: !waiting ? undefined : mode === "prompt" ? "ask" : "remind",
      });
    }
    lines.push(
      ...await updateUnattended(
        context,
        found,
        mode === "auto" ? deadline : secondsFromNow(BACKGROUND_SECONDS),
      ),
    );
    // The update may have brought it, in a submodule or a subtree.
    if (isNewerOut && await lookAgainForNewer(context, deadline, { ...trace, problem })) {
      lines.push(`dotfiler: ${NEWER_DOTFILER}`);
    }
    // What only the API has seen, git could not fetch.
    leaveNews(machinePaths, {
      lines,
      waiting: offered.some(({ via }) => via === "github") ? "remind" : undefined,
    });
  });
}
