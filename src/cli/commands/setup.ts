import { planLoginHookFiles } from "../../login/hook_files.ts";
import { ingest } from "../../manage/ingest.ts";
import { type Planner, together } from "../../manage/planner.ts";
import { unpack } from "../../manage/unpack.ts";
import { untrack } from "../../manage/untrack.ts";
import { Misuse } from "../../system/errors.ts";
import { command } from "../command.ts";
import { showDiff } from "./diff.ts";
import { ALLOW_SECRETS } from "./ingest.ts";

const PATHS = { value: "path", as: "rest" } as const;

export const setupCommand = command({
  name: "setup",
  summary: "track files and link them into the home",
  examples: [
    ["setup -u", "link everything in the repo into the home"],
    ["setup -uD", "see what that would do"],
    ["setup -i ~/.zshrc ~/.config/nvim", "move these into the repo and link them back"],
    ["setup -x ~/.vimrc", "stop tracking a file, and keep it in the home"],
  ],
  flags: {
    setup: { short: "s", summary: "offer the dotfiles found in the home" },
    ingest: { short: "i", ...PATHS, summary: "move into the repo, link back, and git add" },
    track: { short: "t", ...PATHS, summary: "copy into the repo without linking" },
    untrack: { short: "x", ...PATHS, summary: "take out of the repo; the real file stays in the home" },
    unpack: { short: "u", ...PATHS, summary: "link the repo's files, and remove stale links" },
    forceUnpack: { short: "U", ...PATHS, summary: "unpack, ignoring the exclusions" },
    diff: { short: "d", ...PATHS, summary: "show how the home differs from the repo" },
    allowSecrets: ALLOW_SECRETS,
  },
  async run(invocation, _, flags) {
    for (const mode of ["ingest", "track", "untrack"] as const) {
      if (flags[mode]?.length !== 0) continue;
      throw new Misuse(`--${mode} needs a path`, `for example: dotfiler setup --${mode} ~/.vimrc`);
    }
    const { allowSecrets } = flags;
    const planners: Planner[] = [];
    if (flags.setup) {
      const { offer } = await import("../../manage/offer_dotfiles.ts");
      planners.push(offer(invocation.context, ({ message }) => invocation.out.detail(message)));
    }
    if (flags.ingest) planners.push(ingest(invocation.context, flags.ingest, { allowSecrets }));
    if (flags.track) planners.push(ingest(invocation.context, flags.track, { allowSecrets, link: false }));
    if (flags.untrack) planners.push(untrack(invocation.context, flags.untrack));
    if (flags.unpack) planners.push(unpack(invocation.context, { paths: flags.unpack, allowSecrets }));
    if (flags.forceUnpack) {
      planners.push(unpack(invocation.context, { paths: flags.forceUnpack, allowSecrets, force: true }));
    }

    if (flags.unpack || flags.forceUnpack) {
      planners.push((draft) => planLoginHookFiles(invocation.context, draft));
    }

    if (!flags.diff && planners.length > 0) return await invocation.change(together(planners));
    if (flags.diff && planners.length === 0) return await showDiff(invocation, flags.diff);
    throw flags.diff
      ? new Misuse("-d shows a diff, and cannot be combined with a change", "for a dry run, use -D")
      : new Misuse(
        "setup needs to be told what to do",
        "-u links the repo, -i PATH tracks a file; see dotfiler setup --help",
      );
  },
});
