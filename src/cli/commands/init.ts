import type { Outcome } from "../../manage/change.ts";
import { INTERRUPTED } from "../../system/errors.ts";
import { command } from "../command.ts";
import type { Invocation } from "../invocation.ts";
import { noteDryRun, printLine } from "../print_plan.ts";

export const initCommand = command({
  name: "init",
  summary: "make or clone the dotfiles repo, then unpack it",
  examples: [["init", "start an empty repo in ~/.dotfiles"], [
    "init USER/dotfiles",
    "clone from GitHub and link everything",
  ]],
  operands: [{ name: "remote", summary: "a git address, a folder, or USER/REPO on GitHub" }],
  flags: { install: { summary: "go on to run the install modules; with -y, install a missing git unasked" } },
  run: (invocation, [remote], { install }) => initialise(invocation, remote, install),
});

async function initialise(
  invocation: Invocation,
  remote: string | undefined,
  install = false,
): Promise<number> {
  const { context, out, flags } = invocation;
  const { init, initNeedsGit } = await import("../../manage/init.ts");
  const { offerGit } = await import("../handlers/install_git.ts");
  const git = await offerGit(invocation, { install, needed: initNeedsGit(context, remote, flags) });
  if (git === "interrupted") return INTERRUPTED;
  if (git === "missing" && remote !== undefined) {
    noteDryRun(
      out,
      "the repo would then be cloned and unpacked, which takes git to preview. Nothing was changed.",
    );
    return 0;
  }

  let created = false;
  const report = (outcome: Outcome): number => {
    const { actions, open } = outcome.plan;
    if (!created || open.length > 0 || actions.some((action) => !action.quiet)) {
      return invocation.report(outcome);
    }
    if (flags.dryRun) noteDryRun(out);
    else out.summary("Next: dotfiler setup -s offers your dotfiles, and dotfiler ingest PATH tracks one.");
    return 0;
  };
  return await init(context, {
    remote,
    profile: flags.profile,
    showGit: out.canAsk && out.isTerminal && !flags.quiet,
    onRepo(verb, path, url) {
      created = verb === "create";
      printLine(out, "green", verb, { path, note: url ? `from ${url}` : "a git repo" });
    },
    beforeUnpack: async (disk) =>
      (await import("../handlers/offer_migration.ts")).offerMigration(invocation, disk),
    async onOutcome(outcome, disk) {
      const code = report(outcome);
      // A conflict that was left open is no reason to leave the machine bare.
      return install
        ? Math.max(code, await (await import("../handlers/install.ts")).install(invocation, {}, disk))
        : code;
    },
  }, invocation.runOptions);
}
