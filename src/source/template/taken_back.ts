/** What an edit to a rendered text means for what it was made from. */
import type { Path } from "../../system/path.ts";
import type { TomlValue } from "../../system/toml_edit.ts";

export interface VarChange {
  /** As a template writes it, such as `email` or `font.size`. */
  readonly name: string;
  /** The manifest or the machine's config, and the key there that gives the var its value on this machine. */
  readonly file: Path;
  readonly keys: readonly string[];
  readonly from: TomlValue;
  readonly to: TomlValue;
  /** `FILE:LINE` of a tag that prints it. */
  readonly usedAt: string;
}

export type TakenBack =
  /** With all of these changes, a new render has given exactly the edited text. */
  | {
    readonly kind: "taken";
    /** The new text of the template and of its includes, for those that change. */
    readonly texts: ReadonlyMap<Path, string>;
    readonly vars: readonly VarChange[];
  }
  /** `place` is the `FILE:LINE` that is in the way. Neither it nor the reason quotes any text, which may be secret. */
  | { readonly kind: "left"; readonly place: string; readonly reason: string };
