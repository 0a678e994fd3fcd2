/** Runs modules in order, and says how each ended. */
import { gitEnv } from "../git/run.ts";
import type { Context } from "../manage/context.ts";
import { shellHelperVariables } from "../manage/shell_helpers.ts";
import { Failure, failure } from "../system/errors.ts";
import { child, type Path } from "../system/path.ts";
import { scratchFolder } from "../system/scratch_folder.ts";
import { CommandRunner, type CommandRunnerOptions } from "./command_runner.ts";
import { runDeclared } from "./declared.ts";
import { Interrupted } from "./failures.ts";
import { type Job, notWanted } from "./job.ts";
import type { Module } from "./modules.ts";
import { Packages } from "./packages.ts";
import { runScript } from "./scripts.ts";
import { Tally } from "./tally.ts";

export interface JobOptions
  extends
    Pick<Job, "profile" | "force" | "dryRun" | "tell" | "instruct">,
    Omit<CommandRunnerOptions, "home" | "env"> {
  /** The scratch folder of the run that this one is a helper to. */
  readonly shared?: Path;
}

export function startJob(context: Context, options: JobOptions): Job & Disposable {
  const { profile, force, verbose, shared } = options;
  const env = gitEnv({
    ...shellHelperVariables(context),
    FORCE_INSTALL: force ? "1" : "0",
    INSTALL_PROFILE: profile,
    DOTFILER_CALLER_PATH: Deno.env.get("PATH") ?? "",
    ...verbose ? { DOTFILER_VERBOSE: "1" } : {},
  });
  const stack = new DisposableStack();
  const runner = stack.use(new CommandRunner({ ...options, home: context.home, env }));
  let scratch = shared;
  return {
    ...options,
    runner,
    tally: new Tally(),
    scratch: () => scratch ??= stack.use(scratchFolder()).path,
    [Symbol.dispose]: () => stack.dispose(),
  };
}

export interface Result {
  readonly module: Module;
  readonly outcome: "done" | "skipped" | "failed" | "interrupted" | "not run";
  readonly problem?: Failure;
  readonly log?: Path;
}

export interface RunRequest {
  /** Every module of the folder, and those of them to run. */
  readonly all: readonly Module[];
  readonly chosen: readonly Module[];
  /** The function to call instead of the module's main one. */
  readonly entry?: string;
  readonly keepGoing: boolean;
  readonly logs: Path;
  readonly onStart: (module: Module, index: number, skipped?: string) => void;
  readonly onFailure: (result: Result) => void;
}

async function runModule(
  job: Job,
  packages: Packages,
  module: Module,
  { all, entry }: RunRequest,
): Promise<void> {
  const { body } = module;
  if (body.kind === "broken") throw body.problem;
  if (entry !== undefined && body.kind !== "script") {
    throw new Failure(
      `${module.fileName} is not a shell module, so it has no function ${entry}`,
      "leave the function out",
    );
  }
  await (body.kind === "declared"
    ? runDeclared(job, packages, body.declaration)
    : runScript(job, module, body, all, entry));
  job.runner.checkInterrupt();
}

export async function runModules(job: Job, request: RunRequest): Promise<Result[]> {
  const declared = request.chosen.flatMap(({ body }) =>
    body.kind === "declared" ? body.declaration.packages : []
  );
  const packages = new Packages(job, declared);
  const results: Result[] = [];
  let stopped = false;
  for (const [index, module] of request.chosen.entries()) {
    const skipped = module.body.kind === "declared" ? notWanted(job, module.body.declaration) : undefined;
    if (!stopped) request.onStart(module, index, skipped);
    if (stopped || skipped) {
      results.push({ module, outcome: stopped ? "not run" : "skipped" });
      continue;
    }
    job.runner.useLog(child(request.logs, `${module.fileName}.log`));
    try {
      await runModule(job, packages, module, request);
      results.push({ module, outcome: "done", log: job.runner.log });
    } catch (error) {
      const outcome = error instanceof Interrupted ? "interrupted" : "failed";
      results.push({ module, outcome, problem: failure("go on", error), log: job.runner.log });
      request.onFailure(results.at(-1)!);
      stopped = outcome === "interrupted" || !(request.keepGoing || job.dryRun);
    }
  }
  return results;
}
