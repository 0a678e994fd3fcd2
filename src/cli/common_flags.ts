import type { Flags, Values } from "./command.ts";

/** Every command takes these, before or after its name. A flag of the command's own wins over one of the same name. */
export const COMMON_FLAGS = {
  dryRun: { short: "D", summary: "show what would happen, and change nothing" },
  yes: { short: "y", summary: "answer yes: back up and replace what is in the way" },
  no: { short: "n", summary: "answer no: keep what is in the way" },
  quiet: { short: "q", summary: "print only problems" },
  verbose: { short: "v", summary: "print more" },
  debug: { summary: "print more, and a stack trace with an error" },
  repoDir: { value: "folder", summary: "the dotfiles repo" },
  linkDest: { value: "folder", summary: "the folder to treat as the home" },
  excludes: { value: "file", as: "list", summary: "read more exclusion rules from a file" },
  ignore: { value: "pattern", as: "list", summary: "one more exclusion rule" },
  noColor: { summary: "print no colour" },
  help: { short: "h", summary: "show help" },
  version: { short: "V", summary: "print the version" },
} as const satisfies Flags;

export type CommonFlags = Values<typeof COMMON_FLAGS>;

export const JSON_FLAG = { summary: "print JSON" } as const;

export const SOME_PATHS = { name: "path", many: true, summary: "only these files and folders" } as const;
