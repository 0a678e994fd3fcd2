import { planHookFiles } from "../../update/hook_files.ts";
import { command } from "../command.ts";
import type { Invocation } from "../invocation.ts";
import { printLine } from "../print_plan.ts";

export const initCommand = command({
  name: "init",
  summary: "make or clone the dotfiles repo, then unpack it",
  examples: [["init", "start an empty repo in ~/.dotfiles"], [
    "init USER/dotfiles",
    "clone from GitHub and link everything",
  ]],
  operands: [{ name: "remote", summary: "a git address, a folder, or USER/REPO on GitHub" }],
  run: (run, [remote]) => initialise(run, remote),
});

async function initialise(run: Invocation, remote: string | undefined): Promise<number> {
  const { context, out, flags } = run;
  const { init } = await import("../../manage/init.ts");
  let created = false;
  const outcome = await init(context, {
    remote,
    afterwards: (draft) => planHookFiles(context, draft),
    showGit: out.canAsk && out.isTerminal && !flags.quiet,
    onRepo(verb, path, url) {
      created = verb === "create";
      printLine(out, "green", verb, { path, note: url ? `from ${url}` : "a git repo" });
    },
  }, run.manner);
  if (
    !created || outcome.plan.actions.some((action) => !action.quiet) ||
    outcome.plan.open.length > 0
  ) return run.report(outcome);
  if (flags.dryRun) out.note("Dry run: nothing was changed.");
  else out.summary("Next: dotfiler setup -s offers your dotfiles, and dotfiler ingest PATH tracks one.");
  return 0;
}
