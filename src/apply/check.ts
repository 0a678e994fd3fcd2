/** The whole plan is checked before the first write. A dry run is checked the same way. */
import { readLooseRef } from "../git/refs.ts";
import { gitWorks } from "../git/run.ts";
import { type Action, type Plan, stepsOf } from "../plan/plan.ts";
import { plural } from "../system/words.ts";
import { checkStage } from "./git_index.ts";
import { checkRef } from "./git_ref.ts";
import { isGitStep } from "./git_steps.ts";
import { checkMarkedFiles } from "./marked_files.ts";
import { checkWritable } from "./writable.ts";

/** With no git to ask, a branch can still be checked where it has a file of its own. */
async function checkWithoutGit(plan: Plan): Promise<Plan> {
  for (const step of stepsOf(plan.actions)) {
    if (step.kind === "ref" && readLooseRef(step.path, step.ref) !== undefined) await checkRef(step);
  }
  return { ...plan, postponesGit: true };
}

/**
 * Throws if the plan cannot be applied. Returns it with what only git could say filled in.
 * An undo does not wait for a git that cannot run: it may be what mends git's config.
 */
export async function checkPlan(plan: Plan, { isUndo = false, isDryRun = false } = {}): Promise<Plan> {
  const steps = stepsOf(plan.actions);
  await checkWritable(steps, isDryRun);
  const gitStep = steps.find(isGitStep);
  if (isUndo && gitStep && !await gitWorks(gitStep.path)) return await checkWithoutGit(plan);
  const actions: Action[] = [];
  const notices = [...plan.notices];
  for (const action of plan.actions) {
    const first = action.steps[0];
    if (first?.kind === "ref") await checkRef(first);
    if (first?.kind !== "index") {
      actions.push(action);
      continue;
    }
    const staged = await checkStage(first, { isUndo });
    const { step, notices: more } = checkMarkedFiles(staged.step, plan.actions);
    for (const notice of [...staged.notices, ...more]) notices.push(notice);
    if (step.after.length > 0) {
      actions.push({ ...action, note: plural(step.after.length, "file"), steps: [step] });
    }
  }
  return { ...plan, actions, notices };
}
