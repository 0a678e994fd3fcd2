/** The whole plan is checked before the first write. A dry run is checked the same way. */
import { readLooseRef } from "../git/refs.ts";
import { gitWorks } from "../git/run.ts";
import { type Action, type Plan, type Step, stepsOf } from "../plan/plan.ts";
import { failure, isMissing } from "../system/errors.ts";
import { parent, type Path } from "../system/path.ts";
import { plural } from "../system/words.ts";
import { checkStage } from "./git_index.ts";
import { checkRef } from "./git_ref.ts";
import { isGitStep } from "./git_steps.ts";

function checkWritable(steps: Iterable<Step>): void {
  const checked = new Set<Path>();
  for (const step of steps) {
    if (step.kind !== "put") continue;
    if (step.after.kind === "folder") checked.add(step.path);
    const folder = parent(step.path);
    if (checked.has(folder)) continue;
    checked.add(folder);
    try {
      const { uid, mode } = Deno.statSync(folder);
      if (uid === Deno.uid() && (mode! & 0o300) === 0o300) continue;
      // Groups and access lists are the system's to judge. Loading this takes time, so it is the last resort.
      const { accessSync, constants } = process.getBuiltinModule("node:fs");
      accessSync(folder, constants.W_OK | constants.X_OK);
    } catch (error) {
      if (!isMissing(error)) throw failure(`write in ${folder}`, error);
    }
  }
}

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
export async function checkPlan(plan: Plan, { isUndo = false } = {}): Promise<Plan> {
  const steps = stepsOf(plan.actions);
  checkWritable(steps);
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
    const { step, notices: more } = await checkStage(first, { isUndo });
    for (const notice of more) notices.push(notice);
    if (step.after.length > 0) {
      actions.push({ ...action, note: plural(step.after.length, "file"), steps: [step] });
    }
  }
  return { ...plan, actions, notices };
}
