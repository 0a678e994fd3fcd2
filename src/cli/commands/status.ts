import { command } from "../command.ts";
import { JSON_FLAG, SOME_PATHS } from "../flags.ts";

export const statusCommand = command({
  name: "status",
  summary: "list the paths that differ from the repo, or wait to be sent",
  examples: [
    ["status", "what needs attention"],
    ["status --check --quiet", "in a script: exit 1 if anything does"],
    ["status --why ~/.vimrc.swp", "the rule that excludes a path"],
  ],
  operands: [SOME_PATHS],
  flags: {
    all: { short: "a", summary: "list the paths that are ok as well" },
    check: { summary: "exit 1 if any path is not ok" },
    fetch: { summary: "ask the remote first" },
    json: JSON_FLAG,
    why: { value: "path", summary: "name the rule that decides a path" },
  },
  async run(invocation, paths, flags) {
    const { showStatus, showWhy } = await import("../handlers/status.ts");
    return flags.why ? showWhy(invocation, flags.why, flags) : showStatus(invocation, paths, flags);
  },
});
