import { command } from "../command.ts";
import { SOME_PATHS } from "../flags.ts";
import type { Invocation } from "../invocation.ts";

const work = () => import("../handlers/diff.ts");

export const diffCommand = command({
  name: "diff",
  summary: "show how the home differs from what the repo wants",
  examples: [
    ["diff", "every difference"],
    ["diff ~/.config/nvim", "those in one folder"],
    ["diff --outgoing", "the changes that sync would send"],
  ],
  operands: [SOME_PATHS],
  flags: { outgoing: { summary: "show what sync would send, committed or not" } },
  run: async (invocation, paths, { outgoing }) =>
    outgoing ? (await work()).showOutgoingDiff(invocation, paths) : showDiff(invocation, paths),
});

export async function showDiff(invocation: Invocation, paths: readonly string[]): Promise<number> {
  return (await work()).showHomeDiff(invocation, paths);
}
