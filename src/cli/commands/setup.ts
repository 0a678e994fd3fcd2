import { componentsToSetUp, setup, type SetupRequest } from "../../manage/setup.ts";
import type { Notice } from "../../source/entry.ts";
import { Misuse } from "../../system/errors.ts";
import { command } from "../command.ts";
import { COMMON_FLAGS } from "../flags.ts";
import type { Invocation } from "../invocation.ts";
import { showDiff } from "./diff.ts";
import { ALLOW_SECRETS } from "./ingest.ts";

const PATHS = { value: "path", as: "rest" } as const;

const SETUP_CHANGES = [
  "setup",
  "ingest",
  "track",
  "untrack",
  "unpack",
  "forceUnpack",
  "bootstrapHook",
] as const;

const components = () => import("../handlers/components.ts");

async function makeChanges(invocation: Invocation, request: SetupRequest): Promise<number> {
  const { context, out } = invocation;
  const passedOver = ({ message }: Notice): void => out.detail(message);
  const code = await invocation.change(await setup(context, request, passedOver));
  const named = componentsToSetUp(context, request);
  if (named === undefined) return code;
  const mode = request.forceUnpack ? "force-unpack" : "unpack";
  return Math.max(code, await (await components()).setUpComponents(invocation, named, mode));
}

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
    component: {
      short: "C",
      value: "name",
      as: "list",
      summary: "with -u: only this component; main is the dotfiles",
    },
    listComponents: { summary: "list the components that -u sets up" },
    bootstrap: { summary: "the same as -u" },
    bootstrapHook: {
      short: "B",
      value: "file",
      as: "list",
      summary: "link a component's hook into the repo's hooks folder",
    },
    allowSecrets: ALLOW_SECRETS,
    debug: { ...COMMON_FLAGS.debug, short: "g" },
  },
  async run(invocation, _, typed) {
    if (typed.listComponents) return await (await components()).listComponents(invocation);
    const flags = typed.bootstrap && !typed.forceUnpack ? { unpack: [], ...typed } : typed;
    if (flags.component && !flags.unpack && !flags.forceUnpack) {
      throw new Misuse(
        "--component needs -u or -U",
        `for example: dotfiler setup -u -C ${flags.component[0]}`,
      );
    }
    for (const mode of ["ingest", "track", "untrack"] as const) {
      if (flags[mode]?.length !== 0) continue;
      throw new Misuse(`--${mode} needs a path`, `for example: dotfiler setup --${mode} ~/.vimrc`);
    }
    const changes = SETUP_CHANGES.some((name) => flags[name]);
    if (changes && !flags.diff) return await makeChanges(invocation, flags);
    if (flags.diff && !changes) return await showDiff(invocation, flags.diff);
    throw flags.diff
      ? new Misuse("-d shows a diff, and cannot be combined with a change", "for a dry run, use -D")
      : new Misuse(
        "setup needs to be told what to do",
        "-u links the repo, -i PATH tracks a file; see dotfiler setup --help",
      );
  },
});
