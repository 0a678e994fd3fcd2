import { noteNewerDotfiler } from "../../sync/stamp.ts";
import { updateRelease } from "../../sync/update_release.ts";
import { type Release, VERSION } from "../../system/self.ts";
import type { Invocation } from "../invocation.ts";
import { noteDryRun, printLine } from "../print_plan.ts";

export async function selfUpdateRelease(invocation: Invocation, release: Release): Promise<number> {
  const { out, flags: { dryRun } } = invocation;
  if (!dryRun) out.progress("Updating dotfiler");
  const update = await updateRelease(release, { dryRun, deadline: invocation.deadline() });
  if (!dryRun) noteNewerDotfiler(invocation.context.machinePaths, undefined);
  if (update === undefined) {
    out.summary(`dotfiler ${VERSION} is the newest release.`);
    return 0;
  }
  printLine(out, "green", "update", { path: update.path, note: `${update.from} to ${update.to}` });
  if (dryRun) noteDryRun(out);
  return 0;
}
