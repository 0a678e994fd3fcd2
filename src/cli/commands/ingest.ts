import type { CommandUnknownOpts } from "@commander-js/extra-typings";
import { ingest, ingestChanged } from "../../manage/intents.ts";
import { Misuse } from "../../system/errors.ts";
import { define, type Perform } from "../define.ts";

export function ingestCommand(perform: Perform): CommandUnknownOpts {
  return define("ingest", "move files into the repo and link them back", [
    ["ingest ~/.gitconfig ~/.config/kitty", "track a file and a folder"],
    ["ingest --changed", "take in every file that an app has rewritten"],
  ])
    .argument("[path...]", "files and folders in the home")
    .option("--changed", "take in what was modified or replaced in the home")
    .option("--allow-secrets", "take in private keys and tokens as plain text")
    .action((paths, flags, command) =>
      perform(command, (run) => {
        if (paths.length === 0 && !flags.changed) {
          throw new Misuse("ingest needs a path, or --changed", "for example: dotfiler ingest ~/.vimrc");
        }
        return run.change((flags.changed ? ingestChanged : ingest)(run.context, paths, flags));
      })
    );
}
