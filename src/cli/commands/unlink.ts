import type { CommandUnknownOpts } from "@commander-js/extra-typings";
import { unlink } from "../../manage/intents.ts";
import { define, type Perform } from "../define.ts";

export function unlinkCommand(perform: Perform): CommandUnknownOpts {
  return define("unlink", "take dotfiler's links out of the home", [
    ["unlink ~/.vimrc", "remove one link; the repo keeps the file"],
    ["unlink --restore", "stop using dotfiler on this machine, leaving real files"],
  ])
    .argument("[path...]", "only these files and folders")
    .option("--restore", "put back what was there before, or else a real copy")
    .action((paths, flags, command) =>
      perform(command, (run) => run.change(unlink(run.context, paths, flags)))
    );
}
