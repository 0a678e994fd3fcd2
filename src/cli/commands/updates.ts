import { command } from "../command.ts";
import { COMMON_FLAGS, JSON_FLAG } from "../flags.ts";

const work = () => import("../handlers/updates.ts");

const DEBUG = { ...COMMON_FLAGS.debug, short: "d" } as const;

export const checkUpdatesCommand = command({
  name: "check-updates",
  summary: "see whether the remote has anything new",
  examples: [["check-updates -f", "check now, even if the last check was recent"]],
  flags: {
    force: { short: "f", summary: "check even if no check is due" },
    debug: DEBUG,
    json: JSON_FLAG,
  },
  run: async (invocation, _, flags) => (await work()).checkUpdates(invocation, flags),
});

export const updateCommand = command({
  name: "update",
  summary: "take the remote's new commits, and apply what they change",
  examples: [
    ["update -D", "see what is coming"],
    ["update", "take it; dotfiler undo goes back"],
    ["update -r HEAD~3..HEAD", "apply what the last three commits changed, without pulling"],
    ["update --externals", "take the newest version of each external"],
  ],
  flags: {
    commitHash: { short: "c", value: "commit", summary: "apply what one commit changed, without pulling" },
    range: { short: "r", value: "range", summary: "apply what a range of commits changed, without pulling" },
    externals: {
      value: "path",
      as: "rest",
      summary: "move the pins of all externals, or of these, without pulling",
    },
    force: { short: "f", summary: "update every component, without asking whether it has anything new" },
    updatePhases: {
      value: "phase",
      as: "list",
      summary: "only dotfiles, hooks (the components) or dotfiler itself",
    },
    debug: DEBUG,
  },
  run: async (invocation, _, flags) => (await work()).update(invocation, flags),
});

export const updateSelfCommand = command({
  name: "update-self",
  summary: "update dotfiler itself",
  flags: {
    force: { short: "f", summary: "as in the zsh tool; here it always asks the remote" },
    debug: DEBUG,
  },
  examples: [["update-self", "as a release, a submodule, a subtree or a clone; otherwise print the command"]],
  run: async (invocation) => (await work()).selfUpdate(invocation),
});
