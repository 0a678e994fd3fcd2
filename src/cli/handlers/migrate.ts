import { change } from "../../manage/change.ts";
import { needsRepoFlag, planMigration, readMigration } from "../../migrate/migrate.ts";
import { shortName } from "../../migrate/write_manifest.ts";
import { RealDisk } from "../../system/real_disk.ts";
import { shellQuote } from "../../system/words.ts";
import type { Invocation } from "../invocation.ts";

export async function migrate(
  invocation: Invocation,
  from: string | undefined,
  file: string | undefined,
): Promise<number> {
  const { context, out, flags } = invocation;
  const migration = readMigration(context, new RealDisk(), from, file);
  const { description, text } = migration;
  const { repo, omissions, notes } = description;
  const outcome = await change(context, planMigration(context, migration), invocation.runOptions);

  if (flags.dryRun) { for (const line of text.split("\n")) out.quote(["dim", line]); }
  for (const { file, key, reason } of omissions) {
    out.warn({ message: `not carried over: ${shortName(description, file)}: ${key}: ${reason}` });
  }
  const code = invocation.report(outcome);
  for (const note of notes) out.note(note);
  const flag = needsRepoFlag(context, migration) ? ` --repo-dir ${shellQuote(repo)}` : "";
  if (code === 0 && !flags.dryRun) {
    out.summary(`Next: dotfiler setup -uD${flag} shows what dotfiler would do with it.`);
  }
  return code;
}
