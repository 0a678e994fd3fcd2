import { SHELLS } from "../../login/shells.ts";
import { command } from "../command.ts";

const work = () => import("../handlers/hook.ts");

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
      run: async (invocation, [shell]) => (await work()).installHook(invocation, shell),
    }),
    command({
      name: "remove",
      summary: "take the line out of the rc file",
      examples: [["hook remove", "for every shell"]],
      operands: [SHELL],
      run: async (invocation, [shell]) => (await work()).removeHook(invocation, shell),
    }),
    ...SHELLS.map((shell) =>
      command({
        name: shell.name,
        summary: `print the hook for ${shell.name}`,
        examples: [[`hook ${shell.name}`, "read what a login runs"]],
        run: async (invocation) => (await work()).printHook(invocation, shell),
      })
    ),
    command({
      name: "check",
      hidden: true,
      summary: "the check that a login starts",
      run: async (invocation) => (await work()).loginCheck(invocation),
    }),
    command({
      name: "report",
      hidden: true,
      summary: "the news, at a prompt",
      run: async (invocation) => (await work()).report(invocation),
    }),
    command({
      name: "refresh",
      hidden: true,
      summary: "rewrite the hook files",
      run: async (invocation) => (await work()).refresh(invocation),
    }),
  ],
});
