/** Flags as data, and those that every command takes. */

/** What a value is, which decides how it is named in help. */
export type ValueKind = string;

export interface Flag {
  readonly summary: string;
  readonly short?: string;
  /** The name of its value. Without one, the flag is a switch. */
  readonly value?: ValueKind;
  /** `number`: a whole number. `list`: may be repeated. `rest`: takes the words after it, perhaps none. */
  readonly as?: "number" | "list" | "rest";
  /** Where the long form is not the flag's key in kebab case. */
  readonly long?: string;
}

export type Flags = Readonly<Record<string, Flag>>;

export interface Operand {
  readonly name: ValueKind;
  readonly summary: string;
  readonly required?: true;
  readonly many?: true;
}

type Value<F extends Flag> = F["as"] extends "number" ? number
  : F["as"] extends "list" | "rest" ? string[]
  : F["value"] extends string ? string
  : true;

export type Values<Fs extends Flags> = { readonly [Name in keyof Fs]?: Value<Fs[Name]> };

export function longName(key: string, flag: Flag): string {
  return flag.long ?? key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

/** Every command takes these, before or after its name. A flag of the command's own wins over one of the same name. */
export const COMMON_FLAGS = {
  dryRun: { short: "D", summary: "show what would happen, and change nothing" },
  yes: { short: "y", summary: "answer yes: back up and replace what is in the way" },
  no: { short: "n", summary: "answer no: keep what is in the way" },
  quiet: { short: "q", summary: "print only problems" },
  verbose: { short: "v", summary: "print more" },
  debug: { summary: "trace each step, and print a stack trace with an error" },
  repoDir: { value: "folder", summary: "the dotfiles repo" },
  linkDest: { value: "folder", summary: "the folder to treat as the home" },
  profile: { value: "profile", summary: "the profile to use" },
  package: { value: "package", as: "list", summary: "only this package; for ingest, the one to go into" },
  tag: { value: "tag", as: "list", summary: "only the packages with this tag" },
  excludes: { value: "file", as: "list", summary: "read more exclusion rules from a file" },
  ignore: { value: "pattern", as: "list", summary: "one more exclusion rule" },
  noHooks: { summary: "run no hook of the manifest, and no component" },
  noColor: { summary: "print no colour" },
  help: { short: "h", summary: "show help" },
  version: { short: "V", summary: "print the version" },
} as const satisfies Flags;

export type CommonFlags = Values<typeof COMMON_FLAGS>;

export const JSON_FLAG = { summary: "print JSON" } as const;

export const SOME_PATHS = { name: "path", many: true, summary: "only these files and folders" } as const;
