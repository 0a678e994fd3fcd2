/** The whole plan is checked before the first write. A dry run is checked the same way. */
import { type Action, type Plan, type Step, stepsOf } from "../plan/plan.ts";
import { failure, isMissing } from "../system/errors.ts";
import { parent, type Path } from "../system/path.ts";
import { plural } from "../system/words.ts";
import { checkStage } from "./git_index.ts";
import { checkRef } from "./git_ref.ts";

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

/** Throws if the plan cannot be applied. Returns it with what only git could say filled in. */
export async function checkPlan(plan: Plan): Promise<Plan> {
  checkWritable(stepsOf(plan.actions));
  const actions: Action[] = [];
  const notices = [...plan.notices];
  for (const action of plan.actions) {
    const first = action.steps[0];
    if (first?.kind === "ref") await checkRef(first);
    if (first?.kind !== "index") {
      actions.push(action);
      continue;
    }
    const { step, notices: more } = await checkStage(first);
    for (const notice of more) notices.push(notice);
    if (step.after.length > 0) {
      actions.push({ ...action, note: plural(step.after.length, "file"), steps: [step] });
    }
  }
  return { ...plan, actions, notices };
}
