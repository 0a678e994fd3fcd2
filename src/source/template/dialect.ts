/**
 * What a template language must offer. A new one is a file in `dialects/`, its name here, and a line in
 * `dialects/mod.ts`.
 */
import type { Path } from "../../system/path.ts";
import type { Tree } from "../layout.ts";

/** The values of `syntax` in a manifest. */
export const SYNTAXES = ["jinja", "dotdrop", "go"] as const;
export type Syntax = typeof SYNTAXES[number];

export const DEFAULT_SYNTAX: Syntax = "jinja";

export interface Template {
  /** A path, or the key of a manifest's string. */
  readonly name: string;
  readonly text: string;
}

export interface TemplateContext {
  /** Undefined for a name that is not known. */
  lookUp(name: string): unknown;
  readonly names: () => readonly string[];
  /** Absent for a manifest's string, which includes nothing and has no lines worth naming. */
  readonly load?: (name: string, from: string) => Template | undefined;
}

export class TemplateError extends Error {
  constructor(message: string, readonly line?: number, readonly hint?: string) {
    super(message);
  }
}

/** Each name's value is worked out only if a template uses it. */
export type LazyNames = Readonly<Record<string, () => unknown>>;

export interface Dialect {
  /** False for a text that would give itself. */
  hasTags(text: string): boolean;
  /** A template that gives exactly `text`. */
  escape(text: string): string;
  /** The names that a manifest's string surely uses. It may use more. */
  namesIn(text: string): string[];
  /** Throws a `Failure` that names the template and the line. */
  render(template: Template, context: TemplateContext): string;
  /** What `header()` gives. */
  readonly header: string;
  /** Whether a file that the `templates` patterns cover, and that lacks the suffix, is a template only if it has a tag. */
  readonly needsTags?: true;
  /** Names besides those of `built_ins.ts`. */
  readonly builtIns?: LazyNames;
  /** Names that hold for one package, and with `file` for one of its templates. */
  packageNames?(tree: Tree, file?: Path): Readonly<Record<string, unknown>>;
}
