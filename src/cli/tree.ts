/** The command tree: the one source of parsing and help. */
import { Command, type CommandUnknownOpts } from "@commander-js/extra-typings";
import { VERSION } from "../system/self.ts";
import { diffCommand } from "./commands/diff.ts";
import { historyCommand, undoCommand } from "./commands/history.ts";
import { ingestCommand } from "./commands/ingest.ts";
import { initCommand } from "./commands/init.ts";
import { setupCommand } from "./commands/setup.ts";
import { statusCommand } from "./commands/status.ts";
import { unlinkCommand } from "./commands/unlink.ts";
import { addCommonFlags } from "./common_flags.ts";
import { examplesOf, type Perform } from "./define.ts";

type Definition = (perform: Perform) => CommandUnknownOpts;

const GROUPS: Readonly<Record<string, readonly Definition[]>> = {
  "Files:": [
    initCommand,
    setupCommand,
    ingestCommand,
    statusCommand,
    diffCommand,
    unlinkCommand,
    undoCommand,
    historyCommand,
  ],
};

/** A command and all those below it. */
export function* allCommands(command: CommandUnknownOpts): Generator<CommandUnknownOpts> {
  yield command;
  for (const inner of command.commands) yield* allCommands(inner);
}

function examplesText(command: CommandUnknownOpts): string {
  const lines = examplesOf(command).map(([line, meaning]) => `  # ${meaning}\n  dotfiler ${line}`);
  return lines.length > 0 ? `\nExamples:\n${lines.join("\n")}` : "";
}

export function buildTree(perform: Perform): CommandUnknownOpts {
  const root = new Command("dotfiler")
    .description("Keeps your configuration in a git repo and in step on every machine.")
    .version(`dotfiler ${VERSION}`, "-V, --version", "print the version");
  for (const [group, definitions] of Object.entries(GROUPS)) {
    for (const definition of definitions) root.addCommand(definition(perform).helpGroup(group));
  }
  for (const command of allCommands(root)) {
    addCommonFlags(command);
    command
      .enablePositionalOptions()
      // By default `-uD` would be `-u D`, and a dry run would become a real one.
      .combineFlagAndOptionalValue(false)
      .helpOption("-h, --help", "show this help")
      .addHelpText("after", () => examplesText(command))
      .exitOverride();
  }
  return root;
}
