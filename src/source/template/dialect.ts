/**
 * What a template language must offer. A new one is a file in `dialects/`, its name here, and a line in
 * `dialects/mod.ts`.
 */
import type { Disk } from "../../system/disk.ts";
import type { Path } from "../../system/path.ts";
import type { Finished } from "../../system/process.ts";

/** The values of `syntax` in a manifest. */
export const SYNTAXES = ["jinja", "dotdrop", "handlebars", "go"] as const;
export type Syntax = typeof SYNTAXES[number];

export const DEFAULT_SYNTAX: Syntax = "jinja";

export interface Template {
  /** A path, or the key of a manifest's string. */
  readonly name: string;
  readonly text: string;
}

export interface TemplateMachine {
  readonly disk: Disk;
  readonly home: Path;
  /** Where a relative path starts. */
  readonly folder: Path;
  /** Runs a program in the repo, once a run. Throws `DependsOnMachine` where none may be run. */
  run(words: readonly string[]): Finished;
  /** The value at a reference such as `pass:work/token`, or a mask while that is not known. */
  secret(reference: string): string;
  /** The age key that the repo names, for a machine that has no identity of dotfiler's. */
  identity?(): Path | undefined;
}

export interface TemplateContext {
  /** Undefined for a name that is not known. */
  lookUp(name: string): unknown;
  readonly names: () => readonly string[];
  /** Absent for a manifest's string, which includes nothing and has no lines worth naming. */
  readonly load?: (name: string, from: string) => Template | undefined;
  /** For a language that has functions of its own for these things. */
  readonly machine?: TemplateMachine;
  /** More functions, for a language in which they are not names like any other. Go's gives a dict as a `Table`. */
  readonly functions?: Readonly<Record<string, (...args: unknown[]) => unknown>>;
}

export class TemplateError extends Error {
  constructor(message: string, readonly line?: number, readonly hint?: string) {
    super(message);
  }
}

/** Each name's value is worked out only if a template uses it. */
export type LazyNames = Readonly<Record<string, () => unknown>>;

/** A stretch of output, and where it is from. */
interface Stretch {
  readonly text: string;
  readonly template: Template;
  /** Where the text, or the tag, starts in the template. */
  readonly start: number;
  /** How many blocks, includes and macro calls are around it. */
  readonly depth: number;
  /** How many of those are loops. */
  readonly loops: number;
}

/** Text that stands between two tags, less the white space that they trim. It may be empty. */
export interface Literal extends Stretch {
  readonly kind: "literal";
  /** It is in a block where tags are not read. */
  readonly isRaw: boolean;
  /** A block ends right before it, and on some machine that block may end in the middle of a line. */
  readonly mayStartMidLine: boolean;
  /** A block starts right after it, and on some machine that block may go on with the same line. */
  readonly mayEndMidLine: boolean;
}

/** What a tag has worked out. */
export interface Printed extends Stretch {
  readonly kind: "printed";
  /** For a tag that only prints a name of the context: that name, and the keys below it. */
  readonly keys?: readonly string[];
}

export type Piece = Literal | Printed;

/** What a template may be told of its package. */
export interface PackageFacts {
  readonly package?: string;
  readonly source: Path;
  readonly target: Path;
  readonly placement: string;
  targetOf(source: Path): Path;
}

/** New text for a range of a text. */
export interface Replacement {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

/** What a template may use, whichever of its branches are taken. */
export interface Reach {
  /** The names and keys that it mentions. */
  readonly names: ReadonlySet<string>;
  readonly mayCallVault: boolean;
}

/** A reference that has no value, and asks nobody. A template that looks it up gives a secret all the same. */
export const UNNAMED_SECRET = "\0secret";

export interface Dialect {
  /** For one that is large: loads what its functions need, other than `hasTags` and `escape`. */
  load?(): Promise<void>;
  /** False for a text that would give itself. */
  hasTags(text: string): boolean;
  /** A template that gives exactly `text`, which has nothing `unquotable`. */
  escape(text: string): string;
  /** For a language that has no way to quote a tag: finds each stretch of a text that it would read as one. */
  readonly unquotable?: RegExp;
  /** The names that a manifest's string surely uses. It may use more. */
  namesIn(text: string): string[];
  reachOf?(template: Template, load: TemplateContext["load"]): Reach;
  /** Throws a `Failure` that names the template and the line. */
  render(template: Template, context: TemplateContext): string;
  /** Renders in pieces, which together are the output. A literal stands on each side of every tag that is reached. */
  trace(template: Template, context: TemplateContext): Piece[];
  /** The change to a literal's template that makes it give `text`. No tag changes, and no other literal. */
  rewrite(literal: Literal, text: string): Replacement;
  /** What a tag gives for a var with this value. */
  print(value: unknown): string;
  /** What `header()` gives. */
  readonly header: string;
  /** Whether a file that the `templates` patterns cover, and that lacks the suffix, is a template only if it has a tag. */
  readonly needsTags?: true;
  /** Names besides those of `built_ins.ts`. */
  readonly builtIns?: LazyNames;
  /** Names that hold for one package, and with `file` for one of its templates. */
  packageNames?(tree: PackageFacts, file?: Path): Readonly<Record<string, unknown>>;
}
