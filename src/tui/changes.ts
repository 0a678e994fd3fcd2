/** Every change from the interface goes the way that the commands' do, with a preview put in between. */
import { change, type Manner, type Outcome } from "../manage/change.ts";
import type { Context } from "../manage/context.ts";
import { commandHooks, runHooks } from "../manage/hooks.ts";
import { describeCounts } from "../manage/wording.ts";
import { countVerbs } from "../apply/journal.ts";
import type { Notice } from "../source/entry.ts";
import { Failure } from "../system/errors.ts";
import type { Line } from "../system/style.ts";
import { noteFetched } from "../update/check.ts";
import { subjectLines } from "../update/login.ts";
import { secondsFromNow, updateSettings } from "../update/settings.ts";
import { branchesOf, switchBranch } from "../update/switch_branch.ts";
import { fastForward, fetchTargets } from "../update/update.ts";
import { currentBranch, gapTo } from "../update/upstream.ts";
import { approve, ask, choose, noticeLines, problemLines, tell } from "./dialogs.ts";
import type { Screen } from "./screen.ts";
import type { Request } from "./view.ts";

export class Changes {
  /** True from the user's yes to the end of the run, which a signal must then wait for. */
  applying = false;

  constructor(private readonly screen: Screen) {}

  /** `around` names the command whose hooks in the manifest belong to this change. */
  async #perform(
    context: Context,
    command: string,
    work: (manner: Manner) => Promise<Outcome>,
    { preface = [] as Line[], around = "" } = {},
  ): Promise<Line> {
    const { screen } = this;
    const warnings: Notice[] = [];
    const [before, after] = around
      ? [await commandHooks(context, "before", around), await commandHooks(context, "after", around)]
      : [[], []];
    let approved = false;
    let outcome: Outcome;
    try {
      screen.busy("Planning…");
      outcome = await work({
        command,
        warn: (notice) => void warnings.push(notice),
        ask: (questions) => ask(screen, questions),
        approve: async (plan) => {
          this.applying = false;
          if (screen.terminal.lent) screen.terminal.enter();
          await approve(screen, { ...plan, hooks: [...before, ...plan.hooks, ...after] }, preface);
          screen.busy("Applying…");
          this.applying = true;
          // Hooks print, and may ask.
          if (before.length + plan.hooks.length + after.length > 0) screen.terminal.leave();
          if (!approved) await runHooks(context, before);
          approved = true;
        },
      });
      if (approved && !outcome.failure) await runHooks(context, after);
    } finally {
      this.applying = false;
      if (screen.terminal.lent) screen.terminal.enter();
    }
    const { plan, run, failure } = outcome;
    const unseen = [
      ...warnings.flatMap((notice) => noticeLines(notice, "warning")),
      ...approved ? [] : problemLines(plan),
      ...failure ? noticeLines(failure, "error") : [],
    ];
    if (unseen.length > 0) await tell(screen, "Please note", unseen);
    return run === undefined
      ? ["Nothing to do."]
      : [["green", "Done: "], describeCounts(countVerbs(plan.actions)), [
        "dim",
        `. It is run ${run}; u undoes.`,
      ]];
  }

  request(context: Context, { command, intent }: Request): Promise<Line> {
    return this.#perform(context, command, (manner) => change(context, intent, manner));
  }

  async update(context: Context): Promise<Line> {
    this.screen.busy("Fetching…");
    const deadline = (): number => secondsFromNow(updateSettings(context).timeout);
    const targets = await fetchTargets(context, deadline, () => {});
    const gaps = await Promise.all(targets.map(({ upstream, tip }) => gapTo(upstream.repo, tip)));
    if (gaps.every(({ behind }) => behind === 0)) return ["The remote has nothing new."];
    const preface: Line[] = [
      [["bold", "Incoming:"]],
      ...gaps.flatMap((gap) => subjectLines(gap)).map((line) => [line]),
      [],
    ];
    const done = await this.#perform(
      context,
      "gui: update",
      (manner) => fastForward(context, targets, manner, secondsFromNow(300)),
      { preface, around: "update" },
    );
    noteFetched(context, new Map(targets.map(({ upstream, tip }) => [upstream.repo, tip])));
    return done;
  }

  async branch(context: Context): Promise<Line> {
    const here = await currentBranch(context.repo).catch(() => undefined);
    const others = (await branchesOf(context.repo)).filter(({ name }) => name !== here);
    if (others.length === 0) {
      throw new Failure("the repo has no other branch", "make one with: dotfiler git branch NAME");
    }
    const name = await choose(this.screen, "Switch to branch", others.map(({ name }) => name));
    const branch = others.find((other) => other.name === name)!;
    return await this.#perform(
      context,
      `gui: switch to ${name}`,
      (manner) => switchBranch(context, branch, manner, secondsFromNow(300)),
    );
  }
}
