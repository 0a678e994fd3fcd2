/** The work that a login hook starts. It prints nothing: what it has to say waits as news for a prompt. */
import { listRuns } from "../apply/history.ts";
import type { Context } from "../manage/context.ts";
import { commandHooks, runHooks } from "../manage/hooks.ts";
import type { Notice } from "../source/entry.ts";
import { failure } from "../system/errors.ts";
import type { Path } from "../system/path.ts";
import { plural } from "../system/words.ts";
import { check, noteFetched, takeUpdateLock, type Trace } from "./check.ts";
import { findComponents, updateComponent } from "./components.ts";
import { leaveNews } from "./news.ts";
import { secondsFromNow, updateSettings } from "./settings.ts";
import { isDue, readStamp, type Stamp, type Standing } from "./stamp.ts";
import { fastForward, type Target } from "./update.ts";
import { findUpstream, type Gap, gapTo } from "./upstream.ts";

/** How long `auto` may hold up a login. */
const FOREGROUND_SECONDS = 5;
const BACKGROUND_SECONDS = 300;

/** The repos that are behind, but for a commit that the user took once and then undid. */
export function onOffer(context: Context, { repos }: Stamp): Standing[] {
  const behind = repos.filter(({ state }) => state === "behind");
  const undone = behind.length === 0 ? [] : listRuns(context.store).filter(({ state }) => state === "undone");
  return behind.filter(({ tip }) => !undone.some(({ pulled }) => pulled?.includes(tip!)));
}

export function subjectLines({ behind, incoming }: Gap, most = 10): string[] {
  const lines = incoming.slice(0, most).map(({ id, subject }) => `  ${id} ${subject}`);
  return behind > lines.length ? [...lines, `  and ${behind - lines.length} more`] : lines;
}

function asLines({ message, hint }: Notice): string[] {
  return [`dotfiler: ${message}`, ...hint ? [`hint: ${hint}`] : []];
}

async function updateRepos(
  context: Context,
  standings: readonly Standing[],
  deadline: number,
): Promise<string[]> {
  const targets: Target[] = [];
  const lines: string[] = [];
  for (const { repo, tip } of standings) {
    const gap = await gapTo(repo as Path, tip!);
    targets.push({ upstream: await findUpstream(repo as Path), tip: tip! });
    lines.push(
      `dotfiler: updated ${repo} by ${plural(gap.behind, "commit")}; dotfiler undo takes it back`,
      ...subjectLines(gap),
    );
  }
  const warn = (notice: Notice): void => void lines.push(...asLines(notice));
  await runHooks(context, await commandHooks(context, "before", "update"));
  const { plan, failure: hookFailure } = await fastForward(context, targets, {
    command: "update (at login)",
    warn,
  }, deadline);
  plan.notices.forEach(warn);
  if (hookFailure) warn(hookFailure);
  else await runHooks(context, await commandHooks(context, "after", "update")).catch(warn);
  for (const { path, reason } of plan.open) {
    warn({ message: `conflict at ${path}: ${reason}`, hint: "settle it with: dotfiler setup -u" });
  }
  return lines;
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
  for (const component of findComponents(context).filter(({ name }) => found.components.includes(name))) {
    await attempt(async () => {
      await updateComponent(context, component, secondsFromNow(BACKGROUND_SECONDS));
      noteFetched(context, new Map(), [component.name]);
      return [`dotfiler: updated ${component.name}`];
    });
  }
  return lines;
}

export async function checkAtLogin(context: Context, trace: Trace): Promise<void> {
  const { places } = context;
  const { mode, frequency, timeout, problems } = updateSettings(context);
  if (mode === "disabled") return trace("the mode is disabled");
  const lock = takeUpdateLock(context);
  if (typeof lock === "string") return trace(lock);
  using _lock = lock;
  // Asked again under the lock: many shells may have found the check due at once.
  if (!isDue(readStamp(places), frequency)) return trace("no check is due");

  const deadline = secondsFromNow(mode === "auto" ? Math.min(timeout, FOREGROUND_SECONDS) : timeout);
  await check(context, deadline, trace, async (found) => {
    const lines = problems.flatMap(asLines);
    const offered = onOffer(context, found);
    if (mode === "prompt" || mode === "reminder") {
      const waiting = offered.length + found.components.length > 0;
      return leaveNews(places, {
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
    // What only the API has seen, git could not fetch.
    leaveNews(places, { lines, waiting: offered.some(({ via }) => via === "github") ? "remind" : undefined });
  });
}
