/** What taking an edit back needs to know of a template and its vars. */
import type { Path } from "../../../system/path.ts";
import type { TomlValue } from "../../../system/toml_edit.ts";
import type { Dialect, Template, TemplateContext } from "../dialect.ts";

export interface VarDefinition {
  /** As it is written, with its tags. */
  readonly value: unknown;
  readonly isCommand: boolean;
  /** The table that holds its `vars`. */
  readonly table?: { readonly file: Path; readonly keys: readonly string[] };
}

export interface NewValue {
  /** A var's name, and the keys below it. */
  readonly keys: readonly string[];
  readonly value: TomlValue;
}

export interface Subject {
  readonly template: Template;
  readonly dialect: Dialect;
  /** That of the vars' own strings. */
  readonly varDialect: Dialect;
  readonly context: TemplateContext;
  /** Undefined for a name that is no var. */
  definition(name: string): VarDefinition | undefined;
  /** The context with other values. It runs no command. */
  contextAfter(changes: readonly NewValue[]): TemplateContext;
}
