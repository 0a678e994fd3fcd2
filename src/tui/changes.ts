/** Every change from the interface goes the way that the commands' do, with a preview put in between. */
import { openCheckout } from "../git/checkout.ts";
import { gapTo, subjectLines } from "../git/upstream.ts";
import { change, type Outcome, type RunOptions } from "../manage/change.ts";
import type { Context } from "../manage/context.ts";
import { describeActions } from "../manage/display/summary.ts";
import { betweenHooks, commandHooks, runHooks } from "../manage/manifest_hooks.ts";
import { undoRun } from "../manage/undo.ts";
import type { Plan } from "../plan/plan.ts";
import type { Notice } from "../source/entry.ts";
import { type PipelineRequest, update } from "../sync/pipeline.ts";
import { secondsFromNow, updateSettings } from "../sync/settings.ts";
import { branchesOf, switchBranch } from "../sync/switch_branch.ts";
import { Failure } from "../system/errors.ts";
import type { Path } from "../system/path.ts";
import type { Line } from "../system/style.ts";
import { approve, ask, choose, noticeLines, problemLines, tell } from "./dialogs.ts";
import type { Screen } from "./screen.ts";
import { askPrompt, askText } from "./text_input.ts";
import type { Request, SendRequest } from "./view.ts";

/** The interface has the terminal, so git cannot ask for a password, and must give up in time. */
function pipelineRequest(seconds: () => number): PipelineRequest {
  return { deadline: () => secondsFromNow(seconds()) };
}

/** For the submodules that a change brings, which may be large. */
const SUBMODULE_SECONDS = 300;

export class Changes {
  /** True from the user's yes to the end of the run, which a signal must then wait for. */
  applying = false;

  constructor(private readonly screen: Screen) {}

  /** `around` names the command whose hooks in the manifest belong to this change. */
  async #perform(
    context: Context,
    command: string,
    work: (runOptions: RunOptions) => Promise<Outcome>,
    { preface = [] as Line[], around = "", busy = "Planning…" } = {},
  ): Promise<Line> {
    const { screen } = this;
    const warnings: Notice[] = [];
    const [before, after] = around
      ? [await commandHooks(context, "before", around), await commandHooks(context, "after", around)]
      : [[], []];
    let approved: Plan | undefined;
    let outcome: Outcome;
    try {
      screen.busy(busy);
      outcome = await betweenHooks({
        carryOut: (when) => runHooks(context, when === "before" ? before : after),
        succeeded: ({ failure }) => !failure,
        work: (begin) =>
          work({
            command,
            warn: (notice) => void warnings.push(notice),
            ask: (questions) => ask(screen, questions),
            askPrompt: (prompt) => askPrompt(screen, prompt),
            approve: async (plan) => {
              this.applying = false;
              if (screen.terminal.lent) screen.terminal.enter();
              await approve(screen, { ...plan, hooks: [...before, ...plan.hooks, ...after] }, preface);
              screen.busy("Applying…");
              this.applying = true;
              // Hooks print, and may ask.
              if (before.length + plan.hooks.length + after.length > 0) screen.terminal.leave();
              await begin();
              approved = plan;
            },
          }),
      });
    } finally {
      this.applying = false;
      if (screen.terminal.lent) screen.terminal.enter();
    }
    const { plan, run, failure } = outcome;
    const isNews = ({ message }: Notice): boolean =>
      !approved?.notices.some((seen) => seen.message === message);
    const unseen = [
      ...warnings.flatMap((notice) => noticeLines(notice, "warning")),
      ...problemLines(approved ? { ...plan, notices: plan.notices.filter(isNews), open: [] } : plan),
      ...failure ? noticeLines(failure, "error") : [],
    ];
    if (unseen.length > 0) await tell(screen, "Please note", unseen);
    if (run === undefined) return [plan.actions.some(({ quiet }) => !quiet) ? "Done." : "Nothing to do."];
    return [["green", "Done: "], describeActions(plan.actions, "done"), [
      "dim",
      `. It is run ${run}; u undoes.`,
    ]];
  }

  async #send(context: Context, { send }: SendRequest): Promise<Line> {
    const { previewAndCommit, previewAndSync } = await import("./send.ts");
    const message = send === "commit" &&
      await askText(this.screen, "Commit message", "With none, the files are named.", { mayBeEmpty: true });
    const work = (runOptions: RunOptions): Promise<Outcome> =>
      message === false
        ? previewAndSync(
          context,
          pipelineRequest(() => this.applying ? SUBMODULE_SECONDS : updateSettings(context).timeout),
          runOptions,
        )
        : previewAndCommit(context, message || undefined, runOptions);
    try {
      return await this.#perform(context, `gui: ${send}`, work, {
        around: send,
        busy: send === "sync" ? "Fetching…" : undefined,
      });
    } finally {
      // Git's own hooks may have printed over the screen.
      this.screen.draw({ all: true });
    }
  }

  request(context: Context, request: Request | SendRequest): Promise<Line> {
    if ("send" in request) return this.#send(context, request);
    const { command, planner } = request;
    return this.#perform(context, command, (runOptions) => change(context, planner, runOptions));
  }

  undo(context: Context): Promise<Line> {
    return this.#perform(context, "gui: undo", (runOptions) => undoRun(context, undefined, {}, runOptions));
  }

  async update(context: Context): Promise<Line> {
    const preface: Line[] = [];
    const seconds = (): number => preface.length > 0 ? SUBMODULE_SECONDS : updateSettings(context).timeout;
    const onIncoming = async (repo: Path, tip: string): Promise<void> => {
      preface.push(
        [["bold", "Incoming:"]],
        ...subjectLines(await gapTo(repo, tip)).map((line) => [line]),
        [],
      );
    };
    const done = await this.#perform(
      context,
      "gui: update",
      (runOptions) => update(context, { ...pipelineRequest(seconds), onIncoming }, runOptions),
      { preface, around: "update", busy: "Fetching…" },
    );
    return preface.length > 0 ? done : ["The remote has nothing new."];
  }

  async branch(context: Context): Promise<Line> {
    const here = (await openCheckout(context.repo)).branch;
    const others = (await branchesOf(context.repo)).filter(({ name }) => name !== here);
    if (others.length === 0) {
      throw new Failure("the repo has no other branch", "make one with: dotfiler git branch NAME");
    }
    const name = await choose(this.screen, "Switch to branch", others.map(({ name }) => name));
    const branch = others.find((other) => other.name === name)!;
    return await this.#perform(
      context,
      `gui: switch to ${name}`,
      (runOptions) => switchBranch(context, branch, pipelineRequest(() => SUBMODULE_SECONDS), runOptions),
    );
  }
}
