/**
 * Repos whose file names say more than a path: that a file is private, a template, or only for some machines. A new
 * naming is a folder here, its name below, and a line in `mod.ts`.
 */
import type { Disk, Node } from "../../system/disk.ts";
import type { Path } from "../../system/path.ts";
import type { Fate } from "../entry.ts";
import type { Prompt } from "../manifest/prompts.ts";
import type { Dialect, Syntax } from "../template/dialect.ts";

/** The values of `names` in a manifest. */
export const NAMINGS = ["chezmoi", "yadm"] as const;
export type NamingName = typeof NAMINGS[number];

export interface NamingContext {
  readonly disk: Disk;
  readonly repo: Path;
  /** The folder of the repo that stands for the home. */
  readonly root: Path;
  readonly home: Path;
  /** The repo is being read as a new machine would, whose home does not have the files of this one. */
  readonly forOtherMachine?: boolean;
  /** Those of the manifest, its prompts, the profile and the machine's config. */
  readonly vars: { readonly names: readonly string[]; get(name: string): unknown };
  render(text: string, file: Path, dialect: Dialect): string;
}

/** What a file's name says of it. With none of these, the manifest's patterns decide, as in any repo. */
export interface Traits {
  readonly isCopy?: boolean;
  /** That of a template. */
  readonly dialect?: Dialect;
  /** An empty file, or a template that gives only white space, places nothing. */
  readonly skipsEmpty?: boolean;
  /** An object has commands, as a package's `decode` and `encode` are. `none` holds even for a name that ends in `.age`. */
  readonly cipher?: "age" | "none" | { readonly decode: string; readonly encode?: string };
  /** The key that opens it, on a machine that has no identity of dotfiler's. */
  readonly identity?: Path;
  readonly isOnce?: boolean;
  /** Its template reads the file at its target, and gives what that is to become. */
  readonly reworksTarget?: boolean;
  /** Its text is where a link leads. */
  readonly isLink?: boolean;
  /** In place of the source's own executable bit. */
  readonly isExecutable?: boolean;
  /** The mode that it must have. */
  readonly mode?: number;
  /** Why dotfiler cannot place it. What is at its target stays, and the user is told. */
  readonly unsupported?: string;
}

export interface NamedScript {
  readonly name: string;
  /** Scripts run in the order of these, or else of their names. */
  readonly order?: string;
  readonly source: Path;
  /** With `once for each text`, its name does not count. */
  readonly run: "changed" | "once for each text" | "always";
  readonly before: boolean;
  readonly dialect?: Dialect;
  /** Where it runs, if that is there. */
  readonly folder: Path;
  /** More variables for it. `secret` gives a password manager's value. */
  env(secret: (reference: string) => string): Readonly<Record<string, string>>;
}

/** How a new file is to be kept. */
export interface NewFile {
  /** For a tracked file that is to be kept in another way: the source that it had. */
  readonly formerSource?: Path;
  readonly isTemplate?: boolean;
  readonly isEncrypted?: boolean;
}

/** Sources are paths at or below the root. A source need not exist: it may have been deleted, or be about to be made. */
export interface Naming {
  /** Where the repo itself says which of its folders stands for the home. */
  readonly root?: Path;
  /** Its own tool places a README at the top like any other file. */
  readonly placesReadme?: boolean;
  /** The path below the home. */
  targetOf(source: Path): string;
  /** Why it is not placed on this machine, if it is not. For a folder, that holds for all that is in it. */
  whyLeftOut(source: Path): string | undefined;
  traitsOf(source: Path): Traits;
  /** The widest mode of a folder's target. */
  folderMode?(source: Path): number | undefined;
  /** The mode that a file must have, even if it is only linked. */
  fileMode?(source: Path): number | undefined;
  /** With `keep_links`: what a link of the repo, which has this text, must say at its target. */
  linkText?(source: Path, text: string): string;
  /** The source that its own tool would make for this file or folder of the home. */
  sourceFor(target: Path, file?: NewFile): Path;
  /** Where the text of the home's link would be kept, for a tool that keeps a link as a file. */
  sourceForLink?(target: Path): Path;
  /** The name that a source needs in order to give this file or folder, if that is not the one it has. */
  renamedToFit?(source: Path, node: Node): Path | undefined;
  /** The repo's files that may refer to a source by its name, and would miss it under another. */
  filesThatName?(source: Path): Path[];
  /** For a file that was placed from this source, and has no entry now. An external's source is the manifest. */
  fateOf?(source: Path, target: Path): Fate;
  /** Targets to create, even with nothing in them. */
  folders?(): readonly Path[];
  /** Paths that must not be in the home. */
  removals?(): readonly Path[];
  scripts?(): readonly NamedScript[];
  /** Those that the repo puts on this machine, given the answers so far. They have no tags to fill in. */
  prompts?(): readonly Prompt[];
  /** By target, each with the keys of one of the manifest's `[externals]`. They have no tags to fill in. */
  externals?(): Readonly<Record<string, unknown>>;
  /** Whether this file of one of the repo's externals is not for this machine. */
  leavesOutOfExternal?(target: Path): boolean;
  /** What could not be read by the calls so far. */
  readonly problems?: readonly { readonly message: string; readonly hint?: string }[];
}

/** What can be told of a repo's paths by their text alone, for a naming in which one source has several spellings. */
export interface Spellings {
  /** The same for all the spellings of one folder. */
  plainFolder(path: string): string;
  /** The same for the spellings of one file between which an edit can be carried. */
  plainFile(path: string): string;
  /** That of its templates. */
  readonly syntax: Syntax;
}
