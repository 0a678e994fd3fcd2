/** The one way through: plan, ask, check, and then print or apply. */
import { checkPlan } from "../apply/check.ts";
import { applyOrPostpone, inRunOrder, isGitStep } from "../apply/git_steps.ts";
import { transact, type Transaction } from "../apply/transaction.ts";
import { Unwritable } from "../apply/writable.ts";
import type { Draft } from "../plan/draft.ts";
import {
  type Answers,
  type Choice,
  type Heading,
  type Plan,
  type Question,
  questionKey,
  stepsOf,
  WORKTREE,
} from "../plan/plan.ts";
import type { Hook, Notice } from "../source/entry.ts";
import type { Answer, Prompt } from "../source/manifest/prompts.ts";
import type { Disk } from "../system/disk.ts";
import { errorCode, Failure, failure } from "../system/errors.ts";
import { child, type Path } from "../system/path.ts";
import { RealDisk } from "../system/real_disk.ts";
import { uninterrupted } from "../system/signals.ts";
import { allowSecretsIn, forgetAllowed } from "./allowed_secrets.ts";
import type { Context } from "./context.ts";
import { planItems } from "./display/plan_lines.ts";
import { readOnlyDraft, startDraft } from "./drafts.ts";
import { noteHostProfiles } from "./host_profile.ts";
import { exclusively } from "./lock_home.ts";
import { commandHooks, runHooks } from "./manifest_hooks.ts";
import type { Planner, RunDetails } from "./planner.ts";
import { OpenPrompt } from "./prompts.ts";

/** How a change deals with the person behind it. */
export interface RunOptions {
  /** How history names the run. */
  readonly command: string;
  /** The name that its hooks have in the manifest. */
  readonly hooked?: string;
  readonly dryRun?: boolean;
  /** The answer to every question: `--yes` or `--no`. */
  readonly assume?: "yes" | "no";
  /** The secrets that this run stages are meant, so a later sync lets them through. */
  readonly allowSecrets?: boolean;
  /** Absent when there is nobody to ask. */
  readonly ask?: (questions: readonly Question[]) => Promise<readonly Choice[]>;
  /** Absent when there is nobody to ask. */
  readonly askPrompt?: (prompt: Prompt) => Promise<Answer>;
  /** Shown a plan before it is applied, and again if it has changed meanwhile. It throws to call the run off. */
  readonly approve?: (plan: Plan) => Promise<void>;
  /** Called between a plan's files and its after hooks, so that what a hook prints can follow the plan's lines. */
  readonly onHooksDue?: (plan: Plan) => void;
  readonly warn: (notice: Notice) => void;
  readonly onStep?: Transaction["onStep"];
}

export interface Outcome {
  readonly plan: Plan;
  /** The run's id in history. None after a dry run, or when nothing changed. */
  readonly run?: number;
  /** In a dry run: the command's own after hooks, as the manifest will have them by then. */
  readonly afterwards?: readonly Hook[];
  /** The push that followed, or would. */
  readonly push?: Heading;
  /** An after hook or a push that failed. The files are in place all the same. */
  readonly failure?: Notice;
}

/** How one try at a change ends. */
type Attempt =
  | { readonly kind: "applied"; readonly outcome: Outcome }
  | { readonly kind: "needs answers"; readonly questions: readonly Question[] }
  | { readonly kind: "needs approval"; readonly plan: Plan }
  | { readonly kind: "needs hooks"; readonly hooks: readonly Hook[] };

/** What earlier tries have seen to: the before hooks that have run, and the plans that were approved. */
interface Done {
  readonly hooks: Set<string>;
  readonly approvals: Set<string>;
}

export function assumed({ assume }: RunOptions, question: Question): Choice | undefined {
  return assume === "no" ? "keep" : assume === "yes" ? question.choices[0] : undefined;
}

async function planned(context: Context, planner: Planner, draft: Draft): Promise<RunDetails> {
  try {
    return await planner(draft) ?? {};
  } catch (error) {
    if (!(error instanceof Failure) || errorCode(error.cause) !== "EACCES") throw error;
    throw await (await import("./unwritable.ts")).explainUnreadable(context, planner, draft) ?? error;
  }
}

async function checked(
  context: Context,
  draft: Draft,
  options: { isUndo: boolean; isDryRun?: boolean },
  plan = draft.plan(),
): Promise<Plan> {
  try {
    return await checkPlan(plan, options);
  } catch (error) {
    if (!(error instanceof Unwritable) || options.isUndo) throw error;
    throw await (await import("./unwritable.ts")).withSkipHint(context, draft, error);
  }
}

async function preview(
  context: Context,
  planner: Planner,
  runOptions: RunOptions,
  disk?: Disk,
): Promise<Outcome> {
  const draft = readOnlyDraft(context, disk, (question) => assumed(runOptions, question));
  const { undoes } = await planned(context, planner, draft);
  const afterwards = runOptions.hooked ? await commandHooks(context, "after", runOptions.hooked, draft) : [];
  return {
    plan: await checked(context, draft, { isUndo: undoes !== undefined, isDryRun: true }),
    afterwards,
  };
}

/** A dry run may be given a `disk` to look at in place of the real one. */
export async function change(
  context: Context,
  planner: Planner,
  runOptions: RunOptions,
  disk?: Disk,
): Promise<Outcome> {
  const { dryRun, askPrompt, assume } = runOptions;
  while (true) {
    try {
      return await (dryRun
        ? preview(context, planner, runOptions, disk)
        : apply(context, planner, runOptions));
    } catch (error) {
      if (!(error instanceof OpenPrompt)) throw error;
      error.keep(askPrompt && assume === undefined ? await askPrompt(error.filledIn()) : undefined);
    }
  }
}

async function apply(context: Context, planner: Planner, runOptions: RunOptions): Promise<Outcome> {
  const given = new Map<string, Choice>();
  const answers: Answers = (question) => given.get(questionKey(question)) ?? assumed(runOptions, question);

  const done: Done = { hooks: new Set(), approvals: new Set() };
  // No lock is held while a person thinks or a hook runs, so each is followed by a fresh plan.
  while (true) {
    const result = await exclusively(
      context,
      runOptions.warn,
      () => attempt(context, planner, runOptions, answers, done),
    );
    switch (result.kind) {
      case "applied":
        return await withAfterHooks(context, result.outcome, runOptions);
      case "needs answers": {
        const choices = await runOptions.ask!(result.questions);
        result.questions.forEach((question, index) =>
          given.set(questionKey(question), choices[index] ?? "keep")
        );
        break;
      }
      case "needs approval":
        await runOptions.approve!(result.plan);
        done.approvals.add(signature(result.plan));
        break;
      case "needs hooks":
        await runHooks(context, result.hooks);
        for (const hook of result.hooks) done.hooks.add(JSON.stringify(hook));
        break;
    }
  }
}

function signature(plan: Plan): string {
  return JSON.stringify(planItems(plan));
}

async function withAfterHooks(context: Context, outcome: Outcome, runOptions: RunOptions): Promise<Outcome> {
  const hooks = outcome.plan.hooks.filter(({ when }) => when === "after");
  if (hooks.length > 0) runOptions.onHooksDue?.(outcome.plan);
  try {
    await runHooks(context, hooks);
    return outcome;
  } catch (error) {
    return { ...outcome, failure: failure("run a hook", error) };
  }
}

/** Applies the plan, unless there is something to do first. */
async function attempt(
  context: Context,
  planner: Planner,
  runOptions: RunOptions,
  answers: Answers,
  done: Done,
): Promise<Attempt> {
  const { draft, record, damaged: recordDamaged } = startDraft(context, new RealDisk(), answers);
  const { undoes, sent, prepare } = await planned(context, planner, draft);
  const toSkip = draft.answered("skip").map(({ path }) => path);
  if (toSkip.length > 0) (await import("./skip.ts")).planSkip(context, draft, toSkip);
  const drafted = draft.plan();
  const questions = drafted.open.filter(({ choices }) => choices.length > 0);
  if (runOptions.ask && questions.length > 0) return { kind: "needs answers", questions };

  const plan = await checked(context, draft, { isUndo: undoes !== undefined }, drafted);
  const doesSomething = plan.hooks.length > 0 || plan.actions.some(({ quiet }) => !quiet);
  if (runOptions.approve && doesSomething && !done.approvals.has(signature(plan))) {
    return { kind: "needs approval", plan };
  }
  const hooks = plan.hooks.filter((hook) => hook.when === "before" && !done.hooks.has(JSON.stringify(hook)));
  if (hooks.length > 0) return { kind: "needs hooks", hooks };

  const { command, onStep } = runOptions;
  const { actions, postponesGit } = plan;
  const transaction = { actions, record, recordDamaged, command, undoes, sent, postponesGit, onStep };
  const run = await uninterrupted(async () => {
    await prepare?.();
    const id = await transact(context.store, transaction);
    if (!postponesGit) return id;
    const postponed = await applyOrPostpone(context.store, inRunOrder(stepsOf(actions)).filter(isGitStep));
    if (postponed) runOptions.warn(postponed);
    return id;
  });
  noteHostProfiles(context);
  if (runOptions.allowSecrets) allowSecretsIn(context.store, stagedFiles(plan, WORKTREE));
  else if (actions.some(({ verb }) => verb === "stage")) {
    forgetAllowed(context.store, stagedFiles(plan, null));
  }
  return { kind: "applied", outcome: { plan, run } };
}

/** The files that a plan puts into git's index, or with null takes out of it. */
function stagedFiles({ actions }: Plan, as: typeof WORKTREE | null): Path[] {
  return stepsOf(actions).filter((step) => step.kind === "index").flatMap(({ path, after }) =>
    after.filter(([, state]) => state === as).map(([relative]) => child(path, relative))
  );
}
