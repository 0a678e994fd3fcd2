/** The wanted entries, as an export needs them. What `setup -U` once placed here is not among them. */
import type { Entry, Form } from "../../source/entry.ts";
import type { Recipe, Tree } from "../../source/layout.ts";
import { readWanted } from "../../source/wanted.ts";
import type { Disk } from "../../system/disk.ts";
import { baseName, parent, type Path } from "../../system/path.ts";
import type { Context } from "../context.ts";
import { layoutsOf, type WantedWithLayouts } from "../read_repos.ts";

export interface WantedForExport extends WantedWithLayouts {
  /** By a template's source, the files that were read to render it. */
  readonly templateInputs: ReadonlyMap<Path, readonly Path[]>;
}

const IS_ENCRYPTED = "it is encrypted or encoded in the repo";
export const ADD_SECRETS = "--secrets puts secrets in the archive, in plain text";

const UNOPENED: Form = { kind: "unavailable", message: IS_ENCRYPTED, hint: ADD_SECRETS, failed: false };

/**
 * A secret that is not opened may be a file or a folder. An entry of this name below its target serves for both: it
 * covers a lower layer's file at the target, and leaves room for other files inside it.
 */
const UNOPENED_NAME = "(secret)";

function atOwnTarget(entry: Entry): Entry {
  const isBelow = entry.form.kind === "unavailable" && baseName(entry.target) === UNOPENED_NAME;
  return isBelow ? { ...entry, target: parent(entry.target) } : entry;
}

/** Without `secrets` none is opened, so nothing asks for a passphrase. */
export async function readWantedForExport(
  context: Context,
  base: Disk,
  { secrets }: { secrets: boolean },
): Promise<WantedForExport> {
  const templateInputs = new Map<Path, Path[]>();
  let filesRead: Path[] | undefined;
  const disk: Disk = {
    node: (path) => base.node(path),
    list: (folder) => base.list(folder),
    digest: (file) => base.digest(file),
    content: (file) => base.content(file),
    read(file, limit) {
      filesRead?.push(file);
      return base.read(file, limit);
    },
  };

  const make = async (source: Path, recipe: Recipe): ReturnType<Recipe["make"]> => {
    if (recipe.origin === "secret" && !secrets) return new Map([[UNOPENED_NAME, UNOPENED]]);
    if (recipe.origin === "template") filesRead = templateInputs.getOrInsert(source, []);
    const forms = await recipe.make();
    filesRead = undefined;
    const whole = forms.get("");
    return whole?.kind === "unavailable" ? new Map([[UNOPENED_NAME, whole]]) : forms;
  };
  const forExport = (tree: Tree): Tree => {
    if (tree.recipe === undefined) return tree;
    return {
      ...tree,
      recipe(source, relative) {
        const recipe = tree.recipe!(source, relative);
        return recipe && { ...recipe, make: () => make(source, recipe) };
      },
    };
  };

  const layouts = (await layoutsOf(context, disk)).map((layout) => ({
    ...layout,
    trees: layout.trees.map(forExport),
  }));
  const wanted = await readWanted(disk, layouts, { state: context.stateFolder });
  return {
    ...wanted,
    entries: wanted.entries.map(atOwnTarget),
    layouts,
    layout: layouts.find(({ repo }) => repo === context.repo)!,
    templateInputs,
  };
}
