import { SHELLS } from "../../login/shells.ts";
import { command } from "../command.ts";

const work = () => import("../runs/hook.ts");

const SHELL = { name: "shell", summary: "zsh, bash or fish" } as const;

export const hookCommand = command({
  name: "hook",
  summary: "check for updates when a shell starts",
  examples: [["hook install", "add the check to your shell's rc file"]],
  commands: [
    command({
      name: "install",
      summary: "write the hook, and add its line to the rc file",
      examples: [["hook install", "for the shell in $SHELL"], ["hook install fish", "for another"]],
      operands: [SHELL],
      run: async (run, [shell]) => (await work()).installHook(run, shell),
    }),
    command({
      name: "remove",
      summary: "take the line out of the rc file",
      examples: [["hook remove", "for every shell"]],
      operands: [SHELL],
      run: async (run, [shell]) => (await work()).removeHook(run, shell),
    }),
    ...SHELLS.map((shell) =>
      command({
        name: shell.name,
        summary: `print the hook for ${shell.name}`,
        examples: [[`hook ${shell.name}`, "read what a login runs"]],
        run: async (run) => (await work()).printHook(run, shell),
      })
    ),
    command({
      name: "check",
      hidden: true,
      summary: "the check that a login starts",
      run: async (run) => (await work()).loginCheck(run),
    }),
    command({
      name: "report",
      hidden: true,
      summary: "the news, at a prompt",
      run: async (run) => (await work()).report(run),
    }),
    command({
      name: "refresh",
      hidden: true,
      summary: "rewrite the hook files",
      run: async (run) => (await work()).refresh(run),
    }),
  ],
});
