/** What `init` does about another tool's repo. */
import type { Planner } from "../../manage/planner.ts";
import { planMigration, readMigration } from "../../migrate/migrate.ts";
import { notesOf, omissionNotices } from "../../migrate/omissions.ts";
import { suspectOtherTool, type Suspicion } from "../../migrate/on_init.ts";
import type { Disk } from "../../system/disk.ts";
import { Failure } from "../../system/errors.ts";
import type { Invocation } from "../invocation.ts";
import { confirm } from "../questions.ts";

/** `--yes` is not taken as agreement to a guess. */
async function isWanted({ out, flags }: Invocation, { tool, isSure }: Suspicion): Promise<boolean> {
  if (tool === undefined || flags.no) return false;
  if (flags.yes || flags.dryRun) return isSure;
  return out.canAsk && await confirm(out, `This looks like a repo of ${tool}. Migrate it first?`);
}

/** The migration to plan before the files are placed, if there is one. */
export async function offerMigration(invocation: Invocation, disk: Disk): Promise<Planner | undefined> {
  const { context, out } = invocation;
  const suspicion = suspectOtherTool(context, disk);
  if (!suspicion) return undefined;
  const { tool, isSure, notice } = suspicion;
  if (!await isWanted(invocation, suspicion)) {
    if (isSure) {
      throw new Failure(`nothing was placed: ${notice.message}`, `${notice.hint}; then: dotfiler setup -u`);
    }
    out.warn(notice);
    return undefined;
  }
  const migration = readMigration(context, disk, tool, context.repo);
  const { description } = migration;
  for (const omission of omissionNotices(description)) out.warn(omission);
  for (const note of notesOf(description)) out.note(note);
  if (description.manifest.hooks) {
    out.note("init runs none of setup's hooks; dotfiler setup -u does.");
  }
  return planMigration(context, migration);
}
