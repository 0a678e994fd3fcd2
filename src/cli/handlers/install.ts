import { availableModules, chooseModules, installProfile } from "../../install/choose_modules.ts";
import type { Module } from "../../install/modules.ts";
import { runModules, startJob } from "../../install/run_modules.ts";
import type { Disk } from "../../system/disk.ts";
import { Failure, INTERRUPTED } from "../../system/errors.ts";
import type { Invocation } from "../invocation.ts";
import { jobOptions, printSummary } from "../print_install.ts";
import { noteDryRun } from "../print_plan.ts";
import { agrees } from "../questions.ts";

interface InstallFlags {
  readonly force?: true;
  readonly list?: true;
  readonly init?: true;
  readonly keepGoing?: true;
  readonly from?: string;
  readonly only?: string;
  readonly entry?: string;
}

async function execute(
  invocation: Invocation,
  all: readonly Module[],
  chosen: readonly Module[],
  flags: InstallFlags,
  dryRun: boolean,
): Promise<number> {
  const { context, out } = invocation;
  const instructions = new Set<string>();
  using job = startJob(context, {
    ...jobOptions(invocation, await installProfile(context, invocation.flags.profile)),
    dryRun,
    force: flags.force ?? false,
    instruct: (text) => void instructions.add(text),
  });
  const results = await runModules(job, {
    all,
    chosen,
    entry: flags.entry,
    keepGoing: flags.keepGoing ?? false,
    logs: context.store.logs,
    onStart({ name, description }, index, skipped) {
      const note = skipped ? `skipped: ${skipped}` : description;
      out.line(["bold", `[${index + 1}/${chosen.length}] ${name}`], ["dim", note && `  ${note}`]);
    },
    onFailure({ module: { name }, outcome, problem, log }) {
      out.error({
        message: `the module ${name} ${
          outcome === "failed" ? `failed: ${problem!.message}` : "was interrupted"
        }`,
      });
      if (log) out.hint(`its log is ${log}`);
      const resume = flags.only ? `dotfiler install-module ${name}` : `dotfiler install --from ${name}`;
      out.hint(
        `${outcome === "failed" ? `${problem!.hint}; then ` : ""}carry on with: ${resume}${
          invocation.flags.profile ? ` --profile ${invocation.flags.profile}` : ""
        }`,
      );
    },
  });
  if (!dryRun) {
    printSummary(invocation, results, job.tally);
    if (instructions.size > 0) out.line(["bold", "Left for you to do:"]);
    for (
      const line of [...instructions].flatMap((text) =>
        `- ${text.trim()}`.replaceAll("\n", "\n  ").split("\n")
      )
    ) out.quote(line);
  }
  if (results.some(({ outcome }) => outcome === "interrupted")) return INTERRUPTED;
  return results.some(({ outcome }) => outcome === "failed") ? 1 : 0;
}

export async function install(invocation: Invocation, flags: InstallFlags, disk?: Disk): Promise<number> {
  const { out } = invocation;
  if (flags.init) {
    return await invocation.change(
      (await import("../../install/copy_bundled.ts")).copyBundled(invocation.context),
    );
  }
  const { all, areBundled, needApproval } = await availableModules(invocation.context, disk);
  if (areBundled) out.note("The repo has no install modules, so these are the bundled ones.");
  if (flags.list) {
    const width = Math.max(...all.map(({ fileName }) => fileName.length));
    for (const { fileName, description, body } of all) {
      out.line(
        ["bold", fileName.padEnd(width)],
        "  ",
        body.kind === "broken" ? ["red", `broken: ${body.problem.message}`] : description,
      );
    }
    return 0;
  }

  const chosen = chooseModules(all, flags);
  if (invocation.flags.dryRun || needApproval) {
    // A question must not be about lines that --quiet has hidden.
    if (!invocation.flags.yes) out.options = { ...out.options, quiet: false };
    const code = await execute(invocation, all, chosen, flags, true);
    const hasSteps = chosen.some(({ body }) => body.kind === "declared" && body.declaration.run.length > 0);
    if (hasSteps && !out.options.verbose) out.summary(["dim", "With -v, each step shows its commands."]);
    if (invocation.flags.dryRun || invocation.flags.no) {
      noteDryRun(out, "nothing was installed.");
      return code;
    }
    const unanswered = new Failure(
      "nothing was installed: the bundled modules need your yes",
      "read the list above, then add -y",
    );
    if (!await agrees(out, invocation.flags, "Go ahead?", unanswered)) return 0;
  }
  return await execute(invocation, all, chosen, flags, false);
}
