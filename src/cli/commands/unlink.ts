import { unlink } from "../../manage/unlink.ts";
import { command } from "../command.ts";
import { SOME_PATHS } from "../flags.ts";

export const unlinkCommand = command({
  name: "unlink",
  summary: "take dotfiler's links out of the home",
  examples: [
    ["unlink ~/.vimrc", "remove one link; the repo keeps the file"],
    ["unlink --restore", "stop using dotfiler on this machine, leaving real files"],
  ],
  operands: [SOME_PATHS],
  flags: { restore: { summary: "put back what was there before, or else a real copy" } },
  run: (invocation, paths, flags) => invocation.change(unlink(invocation.context, paths, flags)),
});
