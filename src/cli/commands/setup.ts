import type { CommandUnknownOpts } from "@commander-js/extra-typings";
import type { Intent } from "../../manage/change.ts";
import { ingest, together, unpack, untrack } from "../../manage/intents.ts";
import { Misuse } from "../../system/errors.ts";
import { define, type Perform } from "../define.ts";
import type { Invocation } from "../invocation.ts";
import { showDiff } from "./diff.ts";

const MODES = ["ingest", "track", "untrack", "unpack", "force-unpack", "diff"] as const;
type Mode = typeof MODES[number];

export function setupCommand(perform: Perform): CommandUnknownOpts {
  const command = define("setup", "track files and link them into the home", [
    ["setup -u", "link everything in the repo into the home"],
    ["setup -uD", "see what that would do"],
    ["setup -i ~/.zshrc ~/.config/nvim", "move these into the repo and link them back"],
    ["setup -x ~/.vimrc", "stop tracking a file, and keep it in the home"],
  ])
    .argument("[path...]", "paths for the one flag given of -i, -t, -x, -u, -U and -d")
    .option("-s, --setup", "offer the dotfiles found in the home")
    .option("-i, --ingest [path...]", "move into the repo, link back, and git add")
    .option("-t, --track [path...]", "copy into the repo without linking")
    .option("-x, --untrack [path...]", "take out of the repo, leaving the real file in the home")
    .option("-u, --unpack [path...]", "link the repo's files, and remove stale links")
    .option("-U, --force-unpack [path...]", "unpack, ignoring the exclusions")
    .option("-d, --diff [path...]", "show how the home differs from the repo")
    .option("--allow-secrets", "take in private keys and tokens as plain text");

  // Commander would forget the paths of `-i a` on meeting a bare `-i`.
  const modes = new Map<Mode, string[]>();
  for (const mode of MODES) {
    command.on(`option:${mode}`, (path?: string) => {
      if (!modes.has(mode)) modes.set(mode, []);
      if (typeof path === "string") modes.get(mode)!.push(path);
    });
  }
  return command.action((loose, flags) =>
    perform(command, (run) => {
      if (loose.length > 0) {
        if (modes.size !== 1) {
          throw new Misuse(
            `it is not clear what to do with ${loose[0]}`,
            "put each path right after its flag: -i, -t, -x, -u or -d",
          );
        }
        for (const paths of modes.values()) paths.push(...loose);
      }
      return setup(run, modes, flags);
    })
  );
}

async function setup(
  run: Invocation,
  modes: ReadonlyMap<Mode, readonly string[]>,
  { setup: scan, allowSecrets }: { setup?: true; allowSecrets?: true },
): Promise<number> {
  if (modes.size === 0 && !scan) {
    throw new Misuse(
      "setup needs to be told what to do",
      "-u links the repo, -i PATH tracks a file; see dotfiler setup --help",
    );
  }
  for (const mode of ["ingest", "track", "untrack"] as const) {
    if (modes.get(mode)?.length === 0) {
      throw new Misuse(`--${mode} needs a path`, `for example: dotfiler setup --${mode} ~/.vimrc`);
    }
  }
  if (modes.has("diff")) {
    if (modes.size === 1 && !scan) return await showDiff(run, modes.get("diff")!);
    throw new Misuse("-d shows a diff, and cannot be combined with a change", "for a dry run, use -D");
  }

  const { context } = run;
  const intentFor = (mode: Mode, paths: readonly string[]): Intent => {
    if (mode === "untrack") return untrack(context, paths);
    if (mode === "ingest" || mode === "track") {
      return ingest(context, paths, { link: mode === "ingest", allowSecrets });
    }
    return unpack(context, { paths, force: mode === "force-unpack", allowSecrets });
  };
  const intents = MODES.filter((mode) => modes.has(mode)).map((mode) => intentFor(mode, modes.get(mode)!));
  if (scan) {
    const { offer } = await import("../../manage/offer.ts");
    intents.unshift(offer(context, ({ message }) => run.out.detail(message)));
  }
  return await run.change(together(intents));
}
