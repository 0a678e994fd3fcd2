/** `merge`, `block` and `once`: the files whose target an app or the user writes too. */
import { Failure } from "../../system/errors.ts";
import type { Path } from "../../system/path.ts";
import { decodeAsSaved } from "../../system/text.ts";
import { type FileForm, type Form, madeOf } from "../entry.ts";
import type { Recipe } from "../layout.ts";
import type { PartName } from "../parts/format.ts";
import { keyFormatOf, loadPartFormat } from "../parts/mod.ts";
import { patternsOf } from "../rules.ts";
import type { PackageSpec } from "./schema.ts";

const LISTS = ["merge", "block", "once"] as const;

export type Sharing = PartName | "once";

/** The function takes a source's names: with all its endings first, and as its target has it last. */
export function sharingIn(
  spec: PackageSpec,
  key: string,
): (source: Path, names: readonly string[]) => Sharing | undefined {
  const lists = LISTS.flatMap((list) => {
    const patterns = patternsOf(spec[list], key + list);
    return patterns ? { list, patterns } : [];
  });
  return (source, names) => {
    const [first, second] = lists.filter(({ patterns }) =>
      names.some((name) => patterns.matches(name, false))
    );
    if (first && second) {
      throw new Failure(
        `${source} matches both ${key}${first.list} and ${key}${second.list} in dotfiler.toml`,
        "take it out of one, with a ! pattern if need be",
      );
    }
    return first?.list === "merge" ? keyFormatOf(names.at(-1)!, spec.target ?? "") : first?.list;
  };
}

async function asPart(
  form: FileForm,
  name: PartName,
  source: Path,
  readSource: () => Uint8Array,
): Promise<Form> {
  const format = await loadPartFormat(name);
  try {
    const bytes = form.made?.bytes ?? readSource();
    const { text } = decodeAsSaved(bytes, source);
    const settings = format.source.read(text, source);
    // Any text passes for INI, so a file of another kind would silently set nothing.
    if (name === "ini" && settings.size === 0 && /^\s*\w/m.test(text)) {
      throw new Failure(
        `${source} is read as INI, and has no line of the form KEY = VALUE`,
        "for a file of another kind, list it under block instead of merge",
      );
    }
    const made = form.made ?? madeOf(bytes);
    return { ...form, made, ignoresExecutableBit: true, part: { format, settings } };
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    return { kind: "unavailable", message: error.message, hint: error.hint, failed: true };
  }
}

export function withSharing(
  recipe: Recipe,
  sharing: Sharing,
  source: Path,
  readSource: () => Uint8Array,
): Recipe {
  return {
    ...recipe,
    async make() {
      const forms = new Map(await recipe.make());
      for (const [inner, form] of forms) {
        if (form.kind !== "file") continue;
        if (sharing === "once") forms.set(inner, { ...form, isOnce: true });
        else forms.set(inner, await asPart(form, sharing, source, readSource));
      }
      return forms;
    },
  };
}
