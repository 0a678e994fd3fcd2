/** The one way through: plan, ask, check, and then print or apply. */
import { checkPlan } from "../apply/check.ts";
import { applyOrPostpone, inRunOrder, isGitStep } from "../apply/git_steps.ts";
import type { Sent } from "../apply/journal.ts";
import { loadRecord } from "../apply/record_file.ts";
import { recover } from "../apply/rollback.ts";
import { transact, type Transaction } from "../apply/transaction.ts";
import { Draft } from "../plan/draft.ts";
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
import type { Placed } from "../plan/record.ts";
import { repoHolding } from "../plan/site.ts";
import type { Hook, Notice } from "../source/entry.ts";
import type { Disk } from "../system/disk.ts";
import { makePrivateFolder, writeLines } from "../system/durable.ts";
import { failure } from "../system/errors.ts";
import { lock } from "../system/lock.ts";
import { child, parent, type Path } from "../system/path.ts";
import { uninterrupted } from "../system/process.ts";
import { inspect, RealDisk } from "../system/real_disk.ts";
import { allowSecretsIn, forgetAllowed } from "./allowed_secrets.ts";
import type { Context } from "./context.ts";
import { commandHooks, runHooks } from "./hooks.ts";
import { planItems } from "./wording.ts";

/** What an intent may say about its run, besides the plan. */
export interface RunDetails {
  readonly undoes?: number;
  readonly sent?: Sent;
  /** Called under the lock just before the plan is applied, and never in a dry run. */
  readonly prepare?: () => Promise<void>;
}

/** What a command wants, as additions to a draft. It may be called more than once. */
export type Intent = (draft: Draft) => void | RunDetails | Promise<void | RunDetails>;

/** How a change deals with the person behind it. */
export interface Manner {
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

const NO_ANSWERS: Answers = () => undefined;

function startDraft(
  context: Context,
  disk: Disk,
  answers: Answers,
): [Draft, Map<Path, Placed>, damaged: boolean] {
  const { record, damaged } = loadRecord(context.store);
  const draft = new Draft(disk, context.ground, record, answers);
  if (damaged) {
    draft.notice({
      message: `the record ${context.store.record} is damaged; it is being rebuilt from the links on disk`,
      hint: "links whose source has left the repo are no longer known as ours, and stay",
    });
  }
  return [draft, record, damaged];
}

/** A draft for looking: it takes no lock, and its plan is never applied. */
export function sketch(context: Context, disk: Disk = new RealDisk(), answers: Answers = NO_ANSWERS): Draft {
  const [draft] = startDraft(context, disk, answers);
  if (inspect(context.store.pending).kind !== "absent") {
    draft.notice({
      message: "another run is under way, or was interrupted, so this picture may be of a half-done state",
      hint: "the next command that changes files first rolls an interrupted run back",
    });
  }
  return draft;
}

/** Runs `work` as the only changing command on this home, after rolling back a run that was killed. */
export async function exclusively<T>(
  { store, ground }: Context,
  warn: Manner["warn"],
  work: () => T | Promise<T>,
): Promise<T> {
  makePrivateFolder(store.folder, parent(store.folder));
  using _lock = await lock(store.lock, () => warn({ message: "waiting for another dotfiler to finish" }));
  // A linked folder can put the state inside a repo, and backups must never be committed.
  if (repoHolding(ground, store.folder)) writeLines(child(store.folder, ".gitignore"), ["*"]);
  for (const notice of await recover(store)) warn(notice);
  return await work();
}

function assumed({ assume }: Manner, question: Question): Choice | undefined {
  return assume === "no" ? "keep" : assume === "yes" ? question.choices[0] : undefined;
}

async function preview(
  context: Context,
  intent: Intent,
  manner: Manner,
  disk?: Disk,
): Promise<Outcome> {
  const draft = sketch(context, disk, (question) => assumed(manner, question));
  const { undoes } = await intent(draft) ?? {};
  const afterwards = manner.hooked ? await commandHooks(context, "after", manner.hooked, draft) : [];
  return { plan: await checkPlan(draft.plan(), { isUndo: undoes !== undefined }), afterwards };
}

/** A dry run may be given a `disk` to look at in place of the real one. */
export async function change(
  context: Context,
  intent: Intent,
  manner: Manner,
  disk?: Disk,
): Promise<Outcome> {
  if (manner.dryRun) return await preview(context, intent, manner, disk);
  const given = new Map<string, Choice>();
  const answers: Answers = (question) => given.get(questionKey(question)) ?? assumed(manner, question);

  /** The hooks that have run and the plans that were approved. */
  const settled = new Set<string>();
  // No lock is held while a person thinks or a hook runs, so each is followed by a fresh plan.
  while (true) {
    const result = await exclusively(
      context,
      manner.warn,
      () => attempt(context, intent, manner, answers, settled),
    );
    if ("plan" in result) return await withAfterHooks(context, result, manner);
    const { questions = [], hooks = [], unapproved } = result;
    if (unapproved) await manner.approve!(unapproved).then(() => settled.add(signature(unapproved)));
    const choices = questions.length > 0 ? await manner.ask!(questions) : [];
    questions.forEach((question, index) => given.set(questionKey(question), choices[index] ?? "keep"));
    await runHooks(context, hooks);
    for (const hook of hooks) settled.add(JSON.stringify(hook));
  }
}

function signature(plan: Plan): string {
  return JSON.stringify(planItems(plan));
}

async function withAfterHooks(context: Context, outcome: Outcome, manner: Manner): Promise<Outcome> {
  const hooks = outcome.plan.hooks.filter(({ when }) => when === "after");
  if (hooks.length > 0) manner.onHooksDue?.(outcome.plan);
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
  intent: Intent,
  manner: Manner,
  answers: Answers,
  settled: ReadonlySet<string>,
): Promise<Outcome | { questions?: Question[]; hooks?: Hook[]; unapproved?: Plan }> {
  const [draft, record, recordDamaged] = startDraft(context, new RealDisk(), answers);
  const { undoes, sent, prepare } = await intent(draft) ?? {};
  const drafted = draft.plan();
  const questions = drafted.open.filter(({ choices }) => choices.length > 0);
  if (manner.ask && questions.length > 0) return { questions };

  const plan = await checkPlan(drafted, { isUndo: undoes !== undefined });
  if (manner.approve && plan.actions.some(({ quiet }) => !quiet) && !settled.has(signature(plan))) {
    return { unapproved: plan };
  }
  const hooks = plan.hooks.filter((hook) => hook.when === "before" && !settled.has(JSON.stringify(hook)));
  if (hooks.length > 0) return { hooks };
  const { command, onStep } = manner;
  const { actions, postponesGit } = plan;
  const transaction = { actions, record, recordDamaged, command, undoes, sent, postponesGit, onStep };
  const run = await uninterrupted(async () => {
    await prepare?.();
    const id = await transact(context.store, transaction);
    if (!postponesGit) return id;
    const postponed = await applyOrPostpone(context.store, inRunOrder(stepsOf(actions)).filter(isGitStep));
    if (postponed) manner.warn(postponed);
    return id;
  });
  if (manner.allowSecrets) allowSecretsIn(context.store, stagedFiles(plan, WORKTREE));
  else if (actions.some(({ verb }) => verb === "stage")) {
    forgetAllowed(context.store, stagedFiles(plan, null));
  }
  return { plan, run };
}

/** The files that a plan puts into git's index, or with null takes out of it. */
function stagedFiles({ actions }: Plan, as: typeof WORKTREE | null): Path[] {
  return stepsOf(actions).filter((step) => step.kind === "index").flatMap(({ path, after }) =>
    after.filter(([, state]) => state === as).map(([relative]) => child(path, relative))
  );
}
