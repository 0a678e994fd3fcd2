/** What the repos track, read so that a file which is broken or locked does not stand in the way of the others. */
import type { Draft } from "../plan/draft.ts";
import { type Entry, type Form, isBareLink } from "../source/entry.ts";
import { type Recipe, targetIn, type Tree } from "../source/layout.ts";
import { nodeBehind } from "../system/disk.ts";
import { Failure, ignoreFailure, unlessFailure } from "../system/errors.ts";
import { baseName, byText, isWithin, parent, type Path, rebase } from "../system/path.ts";
import type { Context } from "./context.ts";
import { EntryIndex } from "./entry_index.ts";
import { pickedScope, wantedIn, type WantedWithLayouts } from "./read_repos.ts";
import { namedEntries, notTracked, readings } from "./typed_paths.ts";

/** A source that is not opened may give a folder. An entry of this name inside it leaves room for other files there. */
const UNOPENED = "(unopened)";

/** `asked` are targets or sources. Their recipes are followed, and fail, as usual; the others become `standIn`. */
function withStandIns(tree: Tree, asked: readonly Path[], standIn: (recipe: Recipe) => Recipe["make"]): Tree {
  const isAsked = (source: Path, suffix?: string): boolean =>
    asked.some((path) => path === source || isWithin(targetIn(tree, source, suffix), path));
  return {
    ...tree,
    recipe(source, relative) {
      try {
        const recipe = tree.recipe?.(source, relative);
        return !recipe || isAsked(source, recipe.suffix) ? recipe : { ...recipe, make: standIn(recipe) };
      } catch (error) {
        if (error instanceof Failure && !isAsked(source)) return undefined;
        throw error;
      }
    },
  };
}

/** Makes no template and opens no secret but those at `paths`, and leaves the others out. */
export function wantedAt(context: Context, draft: Draft, paths: readonly Path[]): Promise<WantedWithLayouts> {
  const nothing: Recipe["make"] = () => Promise.resolve(new Map());
  return wantedIn(context, draft, { adapt: (tree) => withStandIns(tree, paths, () => nothing) });
}

/** The entries at `paths`, and the recipes of their sources. Nothing is made, so a broken template is among them. */
export async function unmadeAt(
  context: Context,
  draft: Draft,
  paths: readonly Path[],
): Promise<{ entries: readonly Entry[]; recipes: ReadonlyMap<Path, Recipe> }> {
  const recipes = new Map<Path, Recipe>();
  const adapt = (tree: Tree): Tree => ({
    ...tree,
    recipe(source, relative) {
      const recipe = unlessFailure(() => tree.recipe?.(source, relative));
      if (recipe === undefined) return undefined;
      recipes.set(source, recipe);
      const isAsked = paths.includes(source) || paths.includes(targetIn(tree, source, recipe.suffix));
      const forms = new Map<string, Form>(isAsked ? [["", { kind: "file", origin: recipe.origin }]] : []);
      return { ...recipe, make: () => Promise.resolve(forms) };
    },
  });
  return { entries: (await wantedIn(context, draft, { adapt })).entries, recipes };
}

/** A template is tried, since one that gives nothing may not be placed. A secret might ask for a passphrase. */
async function formsToList({ origin, make }: Recipe): ReturnType<Recipe["make"]> {
  const unmade: Form = { kind: "file", origin };
  if (origin === "secret") return new Map([[UNOPENED, unmade]]);
  return await make().catch(ignoreFailure) ?? new Map([["", unmade]]);
}

/** Every entry, with no promise of its bytes. */
export async function wantedToList(context: Context, draft: Draft): Promise<WantedWithLayouts> {
  const wanted = await wantedIn(context, draft, {
    adapt: (tree) => withStandIns(tree, [], (recipe) => () => formsToList(recipe)),
  });
  const entries = wanted.entries.map((entry) =>
    baseName(entry.target) === UNOPENED ? { ...entry, target: parent(entry.target) } : entry
  );
  return { ...wanted, entries };
}

/** The entries that `typed` names. A path inside a folder that is linked whole gets one of its own. */
export function entriesNamed(context: Context, draft: Draft, index: EntryIndex, typed: string): Entry[] {
  const named = namedEntries(context, draft, index, typed);
  if (named.length > 0) return named;
  const links = index.entries.filter((entry) => entry.form.kind === "link" && !isBareLink(entry));
  return readings(context, draft, typed).flatMap((path) =>
    links.filter(({ target }) => isWithin(target, path))
      .map((entry) => ({ ...entry, target: path, source: rebase(path, entry.target, entry.source) }))
      .filter(({ source }) => nodeBehind(draft, source).kind !== "absent")
  ).slice(0, 1);
}

/** With no paths, all that `--package` and `--tag` leave. */
export async function listTracked(
  context: Context,
  draft: Draft,
  paths: readonly string[],
): Promise<Entry[]> {
  const wanted = await wantedToList(context, draft);
  const picked = pickedScope(context, draft, wanted);
  const index = new EntryIndex(paths.length > 0 ? wanted.entries : [], draft.record);
  const named = paths.length === 0 ? wanted.entries : paths.flatMap((typed) => {
    const entries = entriesNamed(context, draft, index, typed);
    if (entries.length === 0) throw notTracked(context, draft, wanted.entries, typed);
    return entries;
  });
  return [...new Set(named)].filter(({ target }) => picked?.includes(target) ?? true)
    .sort((a, b) => byText(a.target, b.target));
}
