/** `setup -x`. */
import type { Draft } from "../plan/draft.ts";
import { planUntrack } from "../plan/untrack.ts";
import { type Entry, isOnce, partOf } from "../source/entry.ts";
import { manifestFile, pathInTree } from "../source/layout.ts";
import { literalPattern } from "../source/rules.ts";
import type { Path } from "../system/path.ts";
import { shellQuote } from "../system/words.ts";
import type { Context } from "./context.ts";
import { EntryIndex } from "./entry_index.ts";
import type { Planner } from "./planner.ts";
import { wantedIn, type WantedWithLayouts } from "./read_repos.ts";
import { namedEntries, notTracked } from "./typed_paths.ts";

/** Takes entries out of their repos. A package that is left with no source would be an error, so it is switched off. */
export async function dropEntries(
  draft: Draft,
  entries: readonly Entry[],
  wanted: WantedWithLayouts,
): Promise<void> {
  planUntrack(draft, entries, wanted);
  for (const { repo, trees } of wanted.layouts) {
    for (const { package: name, source } of trees) {
      if (name === undefined || draft.node(source).kind !== "absent") continue;
      const { setInManifest } = await import("./edit_manifest_file.ts");
      setInManifest(draft, repo, ["packages", name, "enabled"], false);
    }
  }
}

/** A pattern that named only this file goes with it, or the file would be a part again when it is next taken in. */
async function dropOwnPattern(draft: Draft, { layouts }: WantedWithLayouts, entry: Entry): Promise<void> {
  const { repo, source, package: name } = entry;
  const tree = layouts.find((layout) => layout.repo === repo)?.trees.find((tree) => tree.package === name);
  if (!tree || !(partOf(entry) || isOnce(entry))) return;
  const [{ readManifest }, { setInManifest }] = await Promise.all([
    import("../source/manifest/schema.ts"),
    import("./edit_manifest_file.ts"),
  ]);
  const manifest = readManifest(draft, manifestFile(repo));
  const [spec, table] = name === undefined ? [manifest, []] : [manifest.packages![name]!, ["packages", name]];
  const own = literalPattern(pathInTree(tree, source).replace(/(\.tmpl)?(\.age)?$/, ""));
  for (const list of ["merge", "block", "once"] as const) {
    const patterns = spec[list] ?? [];
    if (patterns.includes(own)) {
      setInManifest(
        draft,
        repo,
        [...table, list],
        patterns.filter((each) => each !== own),
      );
    }
  }
}

export function untrack(context: Context, paths: readonly string[]): Planner {
  return async (draft) => {
    const wanted = await wantedIn(context, draft);
    const index = new EntryIndex(wanted.entries, draft.record);
    let withExcluded: EntryIndex | undefined;
    const chosen = new Map<Path, Entry>();
    for (const typed of paths) {
      let found = namedEntries(context, draft, index, typed);
      if (found.length === 0) {
        withExcluded ??= new EntryIndex(
          (await wantedIn(context, draft, { force: true })).entries,
          draft.record,
        );
        found = namedEntries(context, draft, withExcluded, typed);
      }
      if (found.length === 0) throw notTracked(context, draft, wanted.entries, typed);
      for (const entry of found) chosen.set(entry.target, entry);
    }
    await dropEntries(draft, [...chosen.values()], wanted);
    for (const entry of chosen.values()) await dropOwnPattern(draft, wanted, entry);
    if (!wanted.layout.trees.some(({ naming }) => naming)) return;
    for (const { target, source } of (await wantedIn(context, draft)).entries) {
      if (!chosen.has(target)) continue;
      draft.notice({
        message: `the repo has another version of ${target}, which now counts for this machine: ${source}`,
        hint: `to keep your own file here: dotfiler skip ${shellQuote(target)}`,
      });
    }
  };
}
