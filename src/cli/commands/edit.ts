import { skippedPaths } from "../../manage/read_repos.ts";
import { Misuse } from "../../system/errors.ts";
import { command } from "../command.ts";

export const editCommand = command({
  name: "edit",
  summary: "open a file's source in your editor, then apply it",
  examples: [
    ["edit ~/.gitconfig", "change its template; a mistake is caught before it is saved"],
    ["edit ~/.netrc", "a secret is decrypted for the editor, and encrypted again"],
  ],
  operands: [{ name: "path", required: true, summary: "a tracked file, or any file of the repo" }],
  hookless: true,
  run: async (invocation, [path]) => (await import("../handlers/edit.ts")).edit(invocation, path!),
});

export const skipCommand = command({
  name: "skip",
  summary: "leave a tracked path alone on this machine, for good",
  examples: [
    ["skip ~/.ssh/config", "this machine keeps its own"],
    ["skip --undo ~/.ssh/config", "follow the repo again"],
    ["skip", "list what is skipped"],
  ],
  operands: [{ name: "path", many: true, summary: "files and folders in the home" }],
  flags: { undo: { summary: "stop skipping these" } },
  hookless: true,
  async run(invocation, paths, { undo }) {
    const { context, out, flags } = invocation;
    if (paths.length === 0) {
      if (undo) throw new Misuse("--undo needs a path", "dotfiler skip lists what is skipped");
      for (const path of skippedPaths(context)) out.line(path);
      if (context.config.skip.length === 0) out.summary("This machine skips nothing.");
      return 0;
    }
    const { skip, stopSkipping } = await import("../../manage/skip.ts");
    const code = await invocation.change((undo ? stopSkipping : skip)(context, paths));
    if (undo && !flags.dryRun) out.summary("Next: dotfiler setup -u brings the home in line.");
    return code;
  },
});
