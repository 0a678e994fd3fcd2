import { command } from "../command.ts";
import { JSON_FLAG } from "../flags.ts";
import { wholeNumber } from "../parse.ts";

function runNumber(text: string | undefined): number | undefined {
  return text === undefined ? undefined : wholeNumber(text, "a run");
}

export const undoCommand = command({
  name: "undo",
  summary: "reverse a run",
  examples: [["undo", "reverse the latest run; again for the one before"], [
    "undo 12 -D",
    "see what reversing run 12 would do",
  ], ["undo 13", "if run 13 was an undo, redo what it took back"]],
  operands: [{ name: "run", summary: "a number from dotfiler history" }],
  flags: { force: { summary: "go on though later runs rely on it, and back up what was changed since" } },
  async run(invocation, [id], flags) {
    const { undoRun } = await import("../../manage/undo.ts");
    return invocation.report(await undoRun(invocation.context, runNumber(id), flags, invocation.runOptions));
  },
});

export const historyCommand = command({
  name: "history",
  summary: "list past runs and their backups",
  examples: [
    ["history", "every run, newest first"],
    ["history 12", "what run 12 did, and each file that it backed up"],
    ["history --prune --keep 20", "delete all but the last 20 runs, with their backups"],
  ],
  operands: [{ name: "run", summary: "show, or prune, only this run" }],
  flags: {
    json: JSON_FLAG,
    prune: { summary: "delete runs and their backups for good" },
    keep: { value: "count", as: "number", summary: "with --prune: spare this many of the latest runs" },
  },
  run: async (invocation, [id], flags) =>
    (await import("../handlers/history.ts")).history(invocation, runNumber(id), flags),
});
