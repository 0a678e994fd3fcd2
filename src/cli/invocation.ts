import { workForUser } from "../manage/as_root.ts";
import { change, type Outcome, type RunOptions } from "../manage/change.ts";
import { type Context, makeContext } from "../manage/context.ts";
import { actionItems, hookItems, itemTail, planItems } from "../manage/display/plan_lines.ts";
import {
  betweenHooks,
  commandHooks,
  mustNameItsHooks,
  noteHooksInHistory,
  runHooks,
} from "../manage/manifest_hooks.ts";
import type { Planner } from "../manage/planner.ts";
import type { Plan } from "../plan/plan.ts";
import type { Hook } from "../source/entry.ts";
import { Misuse } from "../system/errors.ts";
import type { Self } from "../system/self.ts";
import { shellQuote, withoutCredentials } from "../system/words.ts";
import type { CommandShape } from "./command_shape.ts";
import type { CommonFlags } from "./flags.ts";
import type { Output } from "./output.ts";
import { printItems, printVerdict } from "./print_plan.ts";

/** Progress appears only once a run has taken this long, and then no more often. */
const PROGRESS_MS = 200;
const UNATTENDED_MS = 120_000;

/** A var's value may be a token, and an address may hold a password. */
function forHistory(args: readonly string[]): string {
  const words = args.map((word, index) => args[index - 1]?.startsWith("vars.") ? "..." : shellQuote(word));
  return withoutCredentials(words.join(" "));
}

/** One run of one command: its flags, its output, and the way to the engine. */
export class Invocation {
  #context?: Context;
  #hooked?: string;
  #afterwards?: readonly Hook[];
  #printed?: Plan["actions"];
  #run?: number;

  constructor(
    readonly self: Self,
    readonly args: readonly string[],
    readonly flags: CommonFlags & { readonly allowSecrets?: true },
    readonly out: Output,
    readonly root: CommandShape,
  ) {
    if (flags.yes && flags.no) throw new Misuse("--yes and --no contradict each other", "give one of them");
  }

  get context(): Context {
    if (this.#context === undefined) {
      const { out } = this;
      const attendance = { hasTerminal: out.canAsk, progress: (text?: string) => out.progress(text) };
      this.#context = { ...this.freshContext(), attendance };
      this.out.abbreviate(this.#context.machinePaths.userHome);
      this.out.detail(`repo ${this.#context.repo}, home ${this.#context.home}`);
    }
    return this.#context;
  }

  /** Not kept: for an interface that stays open while the config changes. */
  freshContext(repoDir: string | undefined = this.flags.repoDir): Context {
    const context = makeContext(this.self, { ...this.flags, repoDir });
    workForUser(context);
    return context;
  }

  get runOptions(): RunOptions {
    const { flags, out } = this;
    let shown = Date.now();
    return {
      command: forHistory(this.args),
      hooked: this.#hooked,
      dryRun: flags.dryRun,
      assume: flags.yes ? "yes" : flags.no ? "no" : undefined,
      allowSecrets: flags.allowSecrets,
      ask: out.canAsk
        ? async (questions) => (await import("./questions.ts")).askAll(out, questions)
        : undefined,
      askPrompt: out.canAsk
        ? async (prompt) => (await import("./ask_prompt.ts")).askPrompt(out, prompt)
        : undefined,
      onHooksDue: (plan) => {
        this.#printPlan(plan);
        out.flush();
      },
      warn: (notice) => out.warn(notice),
      onStep: (done, total) => {
        if (Date.now() - shown < PROGRESS_MS || done === 0) return;
        shown = Date.now();
        out.progress(`${done} of ${total} steps`);
      },
    };
  }

  /** When git must give up on the network. At a terminal it need not: the user can answer it, or press Ctrl-C. */
  deadline(): number | undefined {
    return this.out.canAsk ? undefined : Date.now() + UNATTENDED_MS;
  }

  /** Runs a command between the manifest's hooks for it. A dry run only lists them. */
  async withHooks(command: string, work: () => number | Promise<number>): Promise<number> {
    const carryOut = async (when: "before" | "after"): Promise<void> => {
      const hooks = this.#afterwards ?? await commandHooks(this.context, when, command);
      if (this.flags.dryRun) return printItems(this.out, hookItems(hooks));
      this.out.flush();
      await runHooks(this.context, hooks);
    };
    this.#hooked = command;
    try {
      return await betweenHooks({
        carryOut,
        work: (begin) => begin().then(work),
        succeeded: (code) => code === 0,
      });
    } finally {
      if (mustNameItsHooks(command)) this.#accountForHooks();
    }
  }

  #accountForHooks(): void {
    const { context, out } = this;
    if (this.#run !== undefined) noteHooksInHistory(context, this.#run);
    // A package's hooks and the scripts have their lines in the plan.
    const unlisted = out.canAsk
      ? []
      : context.hooksRun.filter((hook) => hook.package === undefined && !hook.script);
    for (const item of hookItems(unlisted)) out.note(`ran ${item.path}${itemTail(item)}`);
  }

  #printPlan(plan: Plan): void {
    if (plan.actions !== this.#printed) printItems(this.out, planItems(plan, this.out.options));
    this.#printed = plan.actions;
  }

  /** Prints an outcome and returns the exit code. `ifIdle` is the remark for one with nothing to do. */
  report(outcome: Outcome, ifIdle = "Nothing to do."): number {
    this.#afterwards = outcome.afterwards;
    this.#run = outcome.run;
    this.#printPlan(outcome.plan);
    if (outcome.push) printItems(this.out, actionItems([outcome.push]));
    return printVerdict(this.out, outcome, this.flags.dryRun ?? false, ifIdle);
  }

  /** Previews or applies what a planner asks for, prints what it did, and returns the exit code. */
  async change(planner: Planner): Promise<number> {
    return this.report(await change(this.context, planner, this.runOptions));
  }
}
