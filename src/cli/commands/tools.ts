import { hasRepo } from "../../manage/context.ts";
import { withoutPrompts } from "../../source/age/prompts.ts";
import { INTERRUPTED, Misuse } from "../../system/errors.ts";
import { command } from "../command.ts";
import { JSON_FLAG } from "../flags.ts";
import type { Invocation } from "../invocation.ts";

export async function openGui(invocation: Invocation): Promise<number> {
  if (!invocation.out.canAsk || !invocation.out.isTerminal || Deno.env.get("TERM") === "dumb") {
    throw new Misuse("the interface needs a terminal", "in a script, use the commands: see dotfiler --help");
  }
  if (invocation.flags.dryRun) {
    throw new Misuse("the interface has no dry run", "it shows a preview before every change");
  }
  using _silent = withoutPrompts();
  let { repoDir } = invocation.flags;
  if (!hasRepo(invocation.context)) {
    const { offerGit } = await import("../handlers/install_git.ts");
    if (await offerGit(invocation, { install: false, needed: false }) === "interrupted") return INTERRUPTED;
    const { welcome } = await import("../../tui/welcome/welcome.ts");
    const repo = await welcome(invocation.context, invocation.out.useColour);
    if (repo === undefined) return 0;
    // A migrated repo stays where it is, and a flag or a variable may name another.
    if (repo !== invocation.freshContext().repo) repoDir = repo;
  }
  const { openInterface } = await import("../../tui/app.ts");
  await openInterface(() => invocation.freshContext(repoDir), invocation.out.useColour);
  return 0;
}

export const guiCommand = command({
  name: "gui",
  summary: "open the terminal interface",
  examples: [["gui", "the same as dotfiler by itself; ? lists the keys"]],
  hookless: true,
  run: openGui,
});

export const doctorCommand = command({
  name: "doctor",
  summary: "check the config, the repo and this machine, and say how to mend what is wrong",
  examples: [["doctor", "exits 1 if there is an error"]],
  flags: { json: JSON_FLAG },
  hookless: true,
  run: async (invocation, _, flags) => (await import("../handlers/doctor.ts")).doctor(invocation, flags),
});

export const completionsCommand = command({
  name: "completions",
  summary: "print the tab completions for a shell",
  examples: [["completions fish > ~/.config/fish/completions/dotfiler.fish", "install them for fish"]],
  operands: [{ name: "shell", required: true, summary: "zsh, bash or fish" }],
  hookless: true,
  run: async (invocation, [shell]) =>
    (await import("../handlers/completions.ts")).printCompletions(invocation, shell!),
});

export const namesCommand = command({
  name: "names",
  hidden: true,
  summary: "the names that the completions offer",
  operands: [{ name: "kind", required: true, summary: "such as module or profile" }],
  run: async (invocation, [kind]) =>
    (await import("../handlers/completions.ts")).printNames(invocation, kind!),
});
