import { setup } from "../../manage/setup.ts";
import type { Notice } from "../../source/entry.ts";
import { Misuse } from "../../system/errors.ts";
import { command } from "../command.ts";
import { showDiff } from "./diff.ts";
import { ALLOW_SECRETS } from "./ingest.ts";

const PATHS = { value: "path", as: "rest" } as const;

const SETUP_CHANGES = ["setup", "ingest", "track", "untrack", "unpack", "forceUnpack"] as const;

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
    const changes = SETUP_CHANGES.some((name) => flags[name]);
    if (changes && !flags.diff) {
      const passedOver = ({ message }: Notice): void => invocation.out.detail(message);
      return await invocation.change(await setup(invocation.context, flags, passedOver));
    }
    if (flags.diff && !changes) return await showDiff(invocation, flags.diff);
    throw flags.diff
      ? new Misuse("-d shows a diff, and cannot be combined with a change", "for a dry run, use -D")
      : new Misuse(
        "setup needs to be told what to do",
        "-u links the repo, -i PATH tracks a file; see dotfiler setup --help",
      );
  },
});
