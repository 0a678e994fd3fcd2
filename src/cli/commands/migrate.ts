import { command } from "../command.ts";

export const migrateCommand = command({
  name: "migrate",
  summary: "write a dotfiler.toml for another tool's repo, moving no file",
  examples: [
    ["migrate -D", "in the repo: see the manifest that it would get"],
    ["migrate --from dotdrop ~/dotfiles/config.yaml", "name the tool and its config"],
    ["migrate --from zsh", "tidy up after the zsh tool of this name, whose repo needs no manifest"],
  ],
  operands: [{ name: "file", summary: "the other tool's config, or its repo" }],
  flags: { from: { value: "tool", summary: "the tool, where it cannot be recognised" } },
  hookless: true,
  run: async (invocation, [file], { from }) =>
    (await import("../handlers/migrate.ts")).migrate(invocation, from, file),
});
