/** Carries out a `.toml` module: its packages, then its clones, then its `run` steps and reminders. */
import { nodeBehind } from "../system/disk.ts";
import { expand } from "../system/path.ts";
import { RealDisk } from "../system/real_disk.ts";
import { ensureClone } from "./clones.ts";
import type { Conditional, Declaration, RunStep } from "./declaration.ts";
import { describeStep } from "./describe_step.ts";
import { commandFailure } from "./failures.ts";
import { type Job, notWanted, settle } from "./job.ts";
import type { Packages } from "./packages.ts";

type Guards = Pick<RunStep, "creates" | "provides" | "unless">;

async function isDone({ runner, dryRun }: Job, { creates, provides, unless }: Guards): Promise<boolean> {
  const { home } = runner;
  if (creates && nodeBehind(new RealDisk(), expand(home, home, creates)).kind !== "absent") return true;
  if (provides && runner.has(provides)) return true;
  // A guard is the module's own code, so a dry run does not try it.
  return !!unless && !dryRun && (await runner.ask(["sh", "-c", `cd && {\n${unless}\n}`])).ok;
}

async function runStep(job: Job, step: RunStep): Promise<boolean> {
  const { name, command, unless, sudo } = step;
  if (!job.force && await isDone(job, step)) {
    settle(job, "present", name ?? command);
    return false;
  }
  const guard = job.dryRun && unless && !job.force && `unless: ${unless}`;
  const shown = name && !job.dryRun ? name : command.trim();
  job.tell(
    "run",
    shown,
    [job.dryRun && name, sudo && "as root", guard].filter(Boolean).join("; ") || undefined,
    job.dryRun ? describeStep(step, { isGuarded: Boolean(guard) }) : undefined,
  );
  if (job.dryRun) return true;
  const ran = await job.runner.run(["sh", "-ec", command], {
    shown: true,
    root: sudo ? name ?? "a step" : undefined,
  });
  if (ran.code !== 0) throw commandFailure(`the step "${name ?? command.trim().split("\n")[0]}"`, ran);
  job.tally.add("run", shown);
  return true;
}

export async function runDeclared(job: Job, packages: Packages, declaration: Declaration): Promise<void> {
  const wanted = (item: Conditional): boolean => notWanted(job, item) === undefined;
  job.runner.addToPath(declaration.path ?? []);
  await packages.ensure(declaration.packages.filter(wanted));
  for (const clone of declaration.clones) {
    if (wanted(clone) && await ensureClone(job, clone) && clone.instruction) job.instruct(clone.instruction);
  }
  for (const step of declaration.run) {
    if (wanted(step) && await runStep(job, step) && step.instruction) job.instruct(step.instruction);
  }
  for (const reminder of declaration.reminders) {
    if (wanted(reminder) && !await isDone(job, reminder)) job.instruct(reminder.text);
  }
  declaration.instructions?.forEach(job.instruct);
}
