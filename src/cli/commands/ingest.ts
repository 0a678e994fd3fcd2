import { Misuse } from "../../system/errors.ts";
import { command } from "../command.ts";

export const ALLOW_SECRETS = { summary: "take in private keys and tokens as plain text" } as const;

export const ingestCommand = command({
  name: "ingest",
  summary: "move files into the repo and link them back",
  examples: [
    ["ingest ~/.gitconfig ~/.config/kitty", "track a file and a folder"],
    ["ingest --encrypt ~/.netrc", "track a secret"],
    ["ingest --merge ~/.config/Code/User/settings.json --key editor.fontSize", "track some keys of a file"],
    ["ingest --changed", "take in every edit that was made in the home"],
  ],
  operands: [{ name: "path", many: true, summary: "files and folders in the home" }],
  flags: {
    changed: { summary: "take in what was modified or replaced in the home" },
    copy: { summary: "keep a real copy in the home, not a link" },
    template: { summary: "make it a template" },
    encrypt: { summary: "keep it encrypted in the repo" },
    merge: { summary: "track only some keys, and leave the rest of the file to its app" },
    key: {
      value: "key",
      as: "rest",
      summary: "for --merge: a top-level name, or a pointer such as /editor/font",
    },
    allowSecrets: ALLOW_SECRETS,
  },
  async run(invocation, paths, flags) {
    if (flags.key && (!flags.merge || paths.length === 0)) {
      throw new Misuse(
        "--key follows --merge and a path",
        "for example: dotfiler ingest --merge ~/a.json --key font",
      );
    }
    if (paths.length === 0 && !flags.changed) {
      throw new Misuse("ingest needs a path, or --changed", "for example: dotfiler ingest ~/.vimrc");
    }
    if (flags.changed && (flags.copy || flags.template || flags.encrypt || flags.merge)) {
      throw new Misuse("--changed keeps each file the kind that it is", "name the files to convert");
    }
    const { ingest, ingestChanged } = await import("../../manage/ingest.ts");
    return await invocation.change(
      (flags.changed ? ingestChanged : ingest)(invocation.context, paths, flags),
    );
  },
});
