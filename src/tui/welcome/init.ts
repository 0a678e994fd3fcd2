/** `init` from the welcome. A dry run comes first, so that to cancel at the preview leaves nothing behind. */
import { useGit } from "../../install/git.ts";
import type { Outcome, RunOptions } from "../../manage/change.ts";
import type { Context } from "../../manage/context.ts";
import { itemLine, planItems } from "../../manage/display/plan_lines.ts";
import { init, type InitRequest } from "../../manage/init.ts";
import { commandHooks, runHooks } from "../../manage/manifest_hooks.ts";
import type { Plan } from "../../plan/plan.ts";
import type { Hook, Notice } from "../../source/entry.ts";
import { utf8, writeAll } from "../../system/bytes.ts";
import { Failure, failure } from "../../system/errors.ts";
import type { Line } from "../../system/style.ts";
import { printable, withoutCredentials } from "../../system/words.ts";
import { approve, ask } from "../dialogs.ts";
import type { Screen } from "../screen.ts";
import { askPrompt } from "../text_input.ts";
import { migrationIfNeeded } from "./migrate.ts";
import { report } from "./report.ts";

/** Git may ask for a password, and hooks print, so they get the terminal. */
async function offScreen<T>({ terminal }: Screen, remark: string, work: () => Promise<T>): Promise<T> {
  terminal.leave();
  if (remark) writeAll(Deno.stdout, utf8(`${printable(remark)}\n`));
  try {
    return await work();
  } finally {
    terminal.enter();
  }
}

async function onScreen<T>({ terminal }: Screen, dialog: () => Promise<T>): Promise<T> {
  terminal.enter();
  try {
    return await dialog();
  } finally {
    terminal.leave();
  }
}

async function outcomeOf(
  context: Context,
  request: Pick<InitRequest, "remote" | "onRepo">,
  runOptions: RunOptions,
): Promise<Outcome> {
  let result: Outcome | undefined;
  await init(context, {
    ...request,
    profile: context.selection.profile,
    // What git prints would be hidden as soon as the screen is back. This way its complaint is in the error.
    showGit: false,
    beforeUnpack: (disk) => Promise.resolve(migrationIfNeeded(context, disk)),
    onOutcome(outcome) {
      result = outcome;
      return Promise.resolve(0);
    },
  }, runOptions);
  return result!;
}

function withHooks(plan: Plan, afterwards: readonly Hook[] = []): Plan {
  return { ...plan, hooks: [...plan.hooks, ...afterwards] };
}

function signature(plan: Plan): string {
  return JSON.stringify(planItems(plan));
}

/** Returns the plan that the user agreed to. */
async function preview(screen: Screen, context: Context, remote: string | undefined): Promise<Plan> {
  const preface: Line[] = [];
  const onRepo: InitRequest["onRepo"] = (word, path, url) => {
    preface.push(itemLine({ colour: "green", word, path, note: url ? `from ${url}` : "a git repo" }));
  };
  const { plan, afterwards } = await offScreen(
    screen,
    remote ? `Fetching ${withoutCredentials(remote)} for a preview…` : "",
    () =>
      outcomeOf(context, { remote, onRepo }, {
        command: "",
        hooked: "init",
        dryRun: true,
        warn: () => {},
        askPrompt: (prompt) => onScreen(screen, () => askPrompt(screen, prompt)),
      }),
  );
  const toAsk = plan.open.filter(({ choices }) => choices.length > 0);
  for (const { path, reason } of toAsk) {
    preface.push(itemLine({ colour: "yellow", word: "ask", path, note: reason }));
  }
  const shown = {
    ...withHooks(plan, afterwards),
    open: plan.open.filter(({ choices }) => choices.length === 0),
  };
  await approve(screen, shown, preface);
  return shown;
}

export async function startRepo(screen: Screen, context: Context, remote: string | undefined): Promise<void> {
  if (!await useGit()) throw new Failure("git is not installed", "quit, and run: dotfiler init");
  const agreed = await preview(screen, context, remote);
  const warnings: Notice[] = [];
  let isAgreed = false;
  const approveIfChanged = async (plan: Plan): Promise<void> => {
    const whole = withHooks(plan, await commandHooks(context, "after", "init"));
    if (signature(whole) !== signature(agreed)) await onScreen(screen, () => approve(screen, whole, []));
    isAgreed = true;
  };
  const outcome = await offScreen(screen, remote ? "Cloning…" : "", async () => {
    const applied = await outcomeOf(context, { remote, onRepo: () => {} }, {
      command: "gui: init",
      warn: (notice) => void warnings.push(notice),
      ask: (questions) => onScreen(screen, () => ask(screen, questions)),
      approve: approveIfChanged,
    });
    // A plan that changes no file is not put up for approval, and the hooks that follow it still need one.
    if (!isAgreed) await approveIfChanged(applied.plan);
    if (applied.failure || applied.plan.open.length > 0) return applied;
    try {
      await runHooks(context, await commandHooks(context, "after", "init"));
      return applied;
    } catch (error) {
      return { ...applied, failure: failure("run a hook", error) };
    }
  });
  await report(screen, outcome, warnings, [
    "Next comes the interface. Its Add view, on the key 2, tracks files of your home.",
  ]);
}
