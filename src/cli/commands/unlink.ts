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
  async run(invocation, paths, flags) {
    const { unlink } = await import("../../manage/unlink.ts");
    return await invocation.change(unlink(invocation.context, paths, flags));
  },
});
