import { change } from "../../manage/change.ts";
import { needsRepoFlag, planMigration, readMigration } from "../../migrate/migrate.ts";
import { notesOf, omissionNotices } from "../../migrate/omissions.ts";
import { Misuse } from "../../system/errors.ts";
import { RealDisk } from "../../system/real_disk.ts";
import { shellQuote } from "../../system/words.ts";
import type { Invocation } from "../invocation.ts";

async function tidyUpAfterZshTool(invocation: Invocation, file: string | undefined): Promise<number> {
  if (file !== undefined) throw new Misuse("--from zsh takes no file", "name the repo with --repo-dir");
  const { migrateFromZsh } = await import("../../migrate/from_zsh.ts");
  const { context, planner } = await migrateFromZsh(invocation.context);
  const code = invocation.report(await change(context, planner, invocation.runOptions));
  if (code === 0 && !invocation.flags.dryRun) {
    invocation.out.summary(
      "Next: dotfiler sync. Each of your other machines writes its config when it takes that.",
    );
  }
  return code;
}

export async function migrate(
  invocation: Invocation,
  from: string | undefined,
  file: string | undefined,
): Promise<number> {
  if (from === "zsh") return await tidyUpAfterZshTool(invocation, file);
  const { context, out, flags } = invocation;
  const migration = readMigration(context, new RealDisk(), from, file);
  const { description, text } = migration;
  const { repo } = description;
  const outcome = await change(context, planMigration(context, migration), invocation.runOptions);

  if (flags.dryRun) { for (const line of text.split("\n")) out.quote(["dim", line]); }
  for (const notice of omissionNotices(description)) out.warn(notice);
  const code = invocation.report(outcome);
  for (const note of notesOf(description)) out.note(note);
  const flag = needsRepoFlag(context, migration) ? ` --repo-dir ${shellQuote(repo)}` : "";
  if (code === 0 && !flags.dryRun) {
    out.summary(`Next: dotfiler setup -uD${flag} shows what dotfiler would do with it.`);
  }
  return code;
}
