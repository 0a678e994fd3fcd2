/** `migrate` from the welcome. */
import { change } from "../../manage/change.ts";
import type { Context } from "../../manage/context.ts";
import { type Planner, together } from "../../manage/planner.ts";
import { likelyRepos } from "../../migrate/likely_repos.ts";
import { needsRepoFlag, planMigration, readMigration } from "../../migrate/migrate.ts";
import { notesOf, omissionNotices } from "../../migrate/omissions.ts";
import { suspectOtherTool } from "../../migrate/on_init.ts";
import type { Notice } from "../../source/entry.ts";
import type { Disk } from "../../system/disk.ts";
import type { Path } from "../../system/path.ts";
import { RealDisk } from "../../system/real_disk.ts";
import type { Line } from "../../system/style.ts";
import { shellQuote } from "../../system/words.ts";
import { approve, ask, Cancelled, choose, noticeLines } from "../dialogs.ts";
import type { Screen } from "../screen.ts";
import { askText } from "../text_input.ts";
import { report } from "./report.ts";

export async function chooseFolder(screen: Screen, context: Context): Promise<string> {
  const title = "The other tool's repo";
  const likely = new Map(
    likelyRepos(context, new RealDisk()).map(({ folder, tool }) => [`${folder} (${tool})`, folder]),
  );
  const chosen = likely.size > 0
    ? likely.get(await choose(screen, title, [...likely.keys(), "Another folder…"]))
    : undefined;
  return chosen ?? await askText(screen, title, "Its folder, such as ~/dotfiles, or its config file:");
}

/** Returns the repo that now has a manifest. */
export async function moveIn(screen: Screen, context: Context, typed: string): Promise<Path> {
  const migration = readMigration(context, new RealDisk(), undefined, typed);
  const { description, text } = migration;
  const planner = planMigration(context, migration);
  const manifest: Line[] = [
    ...omissionNotices(description).flatMap((notice) => noticeLines(notice, "warning")),
    ...text.split("\n").map((line): Line => [["dim", line]]),
  ];
  const warnings: Notice[] = [];
  const outcome = await change(context, planner, {
    command: "gui: migrate",
    warn: (notice) => void warnings.push(notice),
    ask: (questions) => ask(screen, questions),
    approve: (plan) => approve(screen, plan, manifest),
  });
  // The manifest that was there has been kept, so nothing was migrated.
  if (outcome.plan.kept.length > 0) throw new Cancelled();
  await report(screen, outcome, warnings, [
    ...notesOf(description),
    ...needsRepoFlag(context, migration)
      ? [`Later commands need: --repo-dir ${shellQuote(description.repo)}`]
      : [],
    "Next comes the interface. There, the key a previews what dotfiler would do in your home.",
  ]);
  return description.repo;
}

/** For a clone of another tool's repo. The preview is the offer: it shows the migration, or else the doubt. */
export function migrationIfNeeded(context: Context, disk: Disk): Planner | undefined {
  const suspicion = suspectOtherTool(context, disk);
  if (!suspicion) return undefined;
  const { tool, isSure, notice } = suspicion;
  if (!isSure || !tool) return (draft) => draft.notice(notice);
  const migration = readMigration(context, disk, tool, context.repo);
  const { description } = migration;
  const notices = [...omissionNotices(description), ...notesOf(description).map((message) => ({ message }))];
  return together([
    planMigration(context, migration),
    (draft) => notices.forEach((one) => draft.notice(one)),
  ]);
}
