import { type CommandUnknownOpts, InvalidArgumentError, Option } from "@commander-js/extra-typings";
import type { Selection } from "../manage/context.ts";
import type { OutputOptions } from "./output.ts";

export interface CommonFlags extends Selection, OutputOptions {
  readonly dryRun?: boolean;
  readonly yes?: boolean;
  readonly no?: boolean;
  readonly debug?: boolean;
}

/** A value that looks like a flag is one that the user forgot to give: `--repo-dir -D` must not lose the dry run. */
export function flagValue(value: string): string {
  if (value === "") throw new InvalidArgumentError("It is empty.");
  if (/^-[a-zA-Z-]/.test(value)) {
    throw new InvalidArgumentError("It looks like a flag; write a path as ./-name.");
  }
  return value;
}

function each(value: string, earlier: string[] | undefined): string[] {
  return [...earlier ?? [], flagValue(value)];
}

export const COMMON_GROUP = "Common flags:";

/** Every command takes these, before or after its name. One that a command defines itself is left to it. */
export function addCommonFlags(command: CommandUnknownOpts): void {
  const options = [
    new Option("-D, --dry-run", "show what would happen, and change nothing"),
    new Option("-y, --yes", "answer yes: back up and replace what is in the way"),
    new Option("-n, --no", "answer no: keep what is in the way"),
    new Option("-q, --quiet", "print only problems"),
    new Option("-v, --verbose", "print more"),
    new Option("--debug", "print more, and a stack trace with an error"),
    new Option("--repo-dir <folder>", "the dotfiles repo").argParser(flagValue),
    new Option("--link-dest <folder>", "the folder to treat as the home").argParser(flagValue),
    new Option("--excludes <file>", "read more exclusion rules from a file").argParser(each),
    new Option("--ignore <pattern>", "one more exclusion rule").argParser(each),
    new Option("--no-color", "print no colour"),
  ];
  const own = new Set(command.options.map((option) => option.long));
  for (const option of options) {
    if (!own.has(option.long)) command.addOption(option.helpGroup(COMMON_GROUP) as Option);
  }
}

/** The flags given at every level, the innermost winning. */
export function commonFlagsOf(command: CommandUnknownOpts): CommonFlags {
  const given = Object.entries(command.opts()).filter(([name]) =>
    command.getOptionValueSource(name) === "cli"
  );
  return { ...command.parent ? commonFlagsOf(command.parent) : {}, ...Object.fromEntries(given) };
}
