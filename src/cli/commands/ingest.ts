import { ingest, ingestChanged } from "../../manage/intents.ts";
import { Misuse } from "../../system/errors.ts";
import { command } from "../command.ts";

export const ALLOW_SECRETS = { summary: "take in private keys and tokens as plain text" } as const;

export const ingestCommand = command({
  name: "ingest",
  summary: "move files into the repo and link them back",
  examples: [
    ["ingest ~/.gitconfig ~/.config/kitty", "track a file and a folder"],
    ["ingest --changed", "take in every file that an app has rewritten"],
  ],
  operands: [{ name: "path", many: true, summary: "files and folders in the home" }],
  flags: {
    changed: { summary: "take in what was modified or replaced in the home" },
    allowSecrets: ALLOW_SECRETS,
  },
  run(run, paths, flags) {
    if (paths.length === 0 && !flags.changed) {
      throw new Misuse("ingest needs a path, or --changed", "for example: dotfiler ingest ~/.vimrc");
    }
    return run.change((flags.changed ? ingestChanged : ingest)(run.context, paths, flags));
  },
});
