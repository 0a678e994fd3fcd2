/** The command tree. A new command is a file in `commands/` and a name here. */
import { Misuse } from "../system/errors.ts";
import type { Command } from "./command.ts";
import { configCommand } from "./commands/config.ts";
import { diffCommand } from "./commands/diff.ts";
import { editCommand, skipCommand } from "./commands/edit.ts";
import { exportCommand } from "./commands/export.ts";
import { addCommand, commitCommand, gitCommand, pushCommand, syncCommand } from "./commands/git.ts";
import { historyCommand, undoCommand } from "./commands/history.ts";
import { hookCommand } from "./commands/hook.ts";
import { ingestCommand } from "./commands/ingest.ts";
import { initCommand } from "./commands/init.ts";
import { installCommand, installHelperCommand, installModuleCommand } from "./commands/install.ts";
import { catCommand, cdCommand, listCommand } from "./commands/look.ts";
import { migrateCommand } from "./commands/migrate.ts";
import { repoCommand } from "./commands/repo.ts";
import { secretsCommand } from "./commands/secrets.ts";
import { setupCommand } from "./commands/setup.ts";
import { statusCommand } from "./commands/status.ts";
import { completionsCommand, doctorCommand, guiCommand, namesCommand, openGui } from "./commands/tools.ts";
import { unlinkCommand } from "./commands/unlink.ts";
import { checkUpdatesCommand, updateCommand, updateSelfCommand } from "./commands/updates.ts";

const GROUPS: Readonly<Record<string, readonly Command[]>> = {
  Files: [
    initCommand,
    setupCommand,
    ingestCommand,
    statusCommand,
    diffCommand,
    listCommand,
    catCommand,
    editCommand,
    skipCommand,
    unlinkCommand,
    undoCommand,
    historyCommand,
  ],
  Updates: [checkUpdatesCommand, updateCommand, hookCommand, updateSelfCommand],
  Bootstrap: [installCommand, installModuleCommand, installHelperCommand, exportCommand],
  "This machine": [repoCommand, configCommand, secretsCommand, migrateCommand],
  Git: [syncCommand, addCommand, commitCommand, pushCommand, gitCommand, cdCommand],
  "Finding your way": [guiCommand, doctorCommand, completionsCommand, namesCommand],
};

export const ROOT_COMMAND: Command = {
  name: "dotfiler",
  summary: "keeps your configuration in a git repo, and in step on every machine",
  examples: [["init", "start a repo"], ["setup --help", "read about one command"]],
  run(invocation) {
    if (invocation.out.canAsk && invocation.out.isTerminal) return openGui(invocation);
    throw new Misuse("a command is needed where there is no terminal", "see dotfiler --help");
  },
  commands: Object.entries(GROUPS).flatMap(([group, members]) =>
    members.map((member) => ({ ...member, group }))
  ),
};
