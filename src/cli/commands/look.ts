import { command } from "../command.ts";
import { JSON_FLAG, SOME_PATHS } from "../flags.ts";

export const listCommand = command({
  name: "list",
  summary: "list what is tracked, with its form and package",
  examples: [
    ["list ~/.config", "what is tracked in one folder"],
    ["list --profile server", "what another machine gets"],
    ["list --packages", "the packages, and which are placed here"],
  ],
  operands: [SOME_PATHS],
  flags: {
    profiles: { summary: "list the profiles instead" },
    packages: { summary: "list the packages instead" },
    json: JSON_FLAG,
  },
  hookless: true,
  run: async (invocation, paths, flags) =>
    (await import("../handlers/list.ts")).list(invocation, paths, flags),
});

export const catCommand = command({
  name: "cat",
  summary: "print a file as it would be in the home",
  examples: [
    ["cat ~/.gitconfig", "a template filled in, or a secret decrypted"],
    ["cat --profile work ~/.gitconfig", "as on another machine"],
  ],
  operands: [{
    name: "path",
    required: true,
    many: true,
    summary: "files, as named in the home or the repo",
  }],
  flags: { secrets: { summary: "print values from password managers into a pipe or a file too" } },
  hookless: true,
  run: async (invocation, paths, flags) => (await import("../handlers/cat.ts")).cat(invocation, paths, flags),
});

export const cdCommand = command({
  name: "cd",
  summary: "start a shell in the repo; with no terminal, print its path",
  examples: [["cd", "exit brings you back"]],
  hookless: true,
  run: async (invocation) => (await import("../handlers/cd.ts")).cd(invocation),
});
