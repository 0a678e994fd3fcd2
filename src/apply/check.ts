/** The whole plan is checked before the first write. A dry run is checked the same way. */
import { readLooseRef } from "../git/refs.ts";
import { gitWorks } from "../git/run.ts";
import { type Action, type Plan, type Step, stepsOf } from "../plan/plan.ts";
import { Failure, unlessMissing } from "../system/errors.ts";
import { parent, type Path } from "../system/path.ts";
import { capture } from "../system/process.ts";
import { plural } from "../system/words.ts";
import { checkStage } from "./git_index.ts";
import { checkRef } from "./git_ref.ts";
import { isGitStep } from "./git_steps.ts";
import { checkMarkedFiles } from "./marked_files.ts";

/** Few enough for any system's limit on a command line. */
const FOLDERS_AT_ONCE = 200;

/** The folders that the steps write in, but for those that they make. */
function foldersWrittenIn(steps: Iterable<Step>): Path[] {
  const [made, folders] = [new Set<Path>(), new Set<Path>()];
  for (const step of steps) {
    if (step.kind !== "put") continue;
    if (step.after.kind === "folder") made.add(step.path);
    if (!made.has(parent(step.path))) folders.add(parent(step.path));
  }
  return [...folders];
}

/**
 * Only the kernel knows about groups, access lists and read-only mounts, and asking it takes a process. So a real run
 * does not ask about a folder that looks like ours to write: if it is not, the run fails there and is rolled back.
 */
async function checkWritable(steps: Iterable<Step>, isDryRun: boolean): Promise<void> {
  const inDoubt = foldersWrittenIn(steps).filter((folder) => {
    const info = unlessMissing(() => Deno.statSync(folder));
    return info && (isDryRun || info.uid !== Deno.uid() || (info.mode! & 0o300) !== 0o300);
  });
  const refused = await firstUnwritable(inDoubt);
  if (refused === undefined) return;
  throw new Failure(
    `cannot write in ${refused}: permission denied, or its file system is read-only`,
    "check the owner and mode of that folder, and how it is mounted",
  );
}

async function firstUnwritable(folders: readonly Path[]): Promise<Path | undefined> {
  const script = 'for f; do [ -w "$f" ] && [ -x "$f" ] || { printf %s "$f"; break; }; done';
  for (let start = 0; start < folders.length; start += FOLDERS_AT_ONCE) {
    const { stdout } = await capture("/bin/sh", [
      "-c",
      script,
      "sh",
      ...folders.slice(start, start + FOLDERS_AT_ONCE),
    ]);
    if (stdout !== "") return stdout as Path;
  }
  return undefined;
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
