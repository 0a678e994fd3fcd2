import type { CommandUnknownOpts } from "@commander-js/extra-typings";
import { sketch } from "../../manage/change.ts";
import { survey } from "../../manage/intents.ts";
import { define, type Perform } from "../define.ts";
import type { Invocation } from "../invocation.ts";
import { printDiff } from "../print_diff.ts";

export function diffCommand(perform: Perform): CommandUnknownOpts {
  return define("diff", "show how the home differs from what the repo wants", [
    ["diff", "every difference"],
    ["diff ~/.config/nvim", "those in one folder"],
  ])
    .argument("[path...]", "only these files and folders")
    .action((paths, _, command) => perform(command, (run) => showDiff(run, paths)));
}

export async function showDiff({ context, out }: Invocation, paths: readonly string[]): Promise<number> {
  const { diffFinding } = await import("../../manage/diff.ts");
  const draft = sketch(context);
  const findings = survey(context, draft, { paths }).filter(({ state }) => state !== "ok");
  for (const finding of findings) printDiff(out, diffFinding(draft.base, finding));
  for (const notice of draft.plan().notices) out.warn(notice);
  if (findings.length === 0) out.summary("No differences.");
  return 0;
}
