/** Commit and sync from the interface. Each is a dry run, whose plan the user approves, and then the real run. */
import type { Outcome, RunOptions } from "../manage/change.ts";
import type { Context } from "../manage/context.ts";
import { planItems } from "../manage/display/plan_lines.ts";
import type { Heading, Plan } from "../plan/plan.ts";
import { addChanges, commitChanges } from "../sync/git_commands.ts";
import { type PipelineRequest, sync } from "../sync/pipeline.ts";
import { child } from "../system/path.ts";

const NO_PLAN: Plan = { actions: [], notices: [], hooks: [], kept: [], open: [] };

function withLines(plan: Plan, headings: readonly Heading[]): Plan {
  const actions = headings.map((heading) => ({ ...heading, steps: [], records: [] }));
  return { ...plan, actions: [...plan.actions, ...actions] };
}

/** The pipeline asks for approval only of what changes files, and a push of earlier commits changes none. */
export async function previewAndSync(
  context: Context,
  pipelineRequest: PipelineRequest,
  runOptions: RunOptions,
): Promise<Outcome> {
  // The preview is the offer to take the home's edits along.
  const request = { ...pipelineRequest, changed: context.config.sync.changed ?? true, onOvertaken: () => {} };
  const preview = await sync(context, request, { ...runOptions, dryRun: true });
  const pushes = preview.push ? [preview.push] : [];
  const shown = withLines(preview.plan, pushes);
  if (shown.actions.some(({ quiet }) => !quiet)) await runOptions.approve!(shown);

  const approved = JSON.stringify(planItems(preview.plan));
  const outcome = await sync(context, request, {
    ...runOptions,
    async approve(plan) {
      if (JSON.stringify(planItems(plan)) !== approved) await runOptions.approve!(withLines(plan, pushes));
    },
  });
  return { ...outcome, plan: withLines(outcome.plan, outcome.push ? [outcome.push] : []) };
}

/** Commits all that a sync would, with its guards. With no message, the files are named. */
export async function previewAndCommit(
  context: Context,
  message: string | undefined,
  runOptions: RunOptions,
): Promise<Outcome> {
  const commit = async (options: RunOptions): Promise<Plan> => {
    const added = await addChanges(context, [], options);
    const committed = await commitChanges(context, { message, all: true, terminal: false }, options);
    const paths = [...new Set([...added, ...committed])].sort();
    return withLines(NO_PLAN, paths.map((path) => ({ verb: "commit", path: child(context.repo, path) })));
  };
  const plan = await commit({ ...runOptions, dryRun: true, warn: () => {} });
  if (plan.actions.length === 0) return { plan };
  await runOptions.approve!(plan);
  return { plan: await commit(runOptions) };
}
