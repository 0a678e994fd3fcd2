/** What a sync would send, by the names that the files have in the home. */
import type { Context } from "../manage/context.ts";
import type { WantedWithLayouts } from "../manage/read_repos.ts";
import { type Entry, hasOwnSource, isEncrypted } from "../source/entry.ts";
import { type Layout, otherPackageAt, pathInTree, rulesFor, targetIn } from "../source/layout.ts";
import { reservedName } from "../source/rules.ts";
import { ignoreFailure } from "../system/errors.ts";
import { ancestors, byText, child, isWithin, type Path, rebase } from "../system/path.ts";
import { findUnsent, type UnsentFile } from "./unsent.ts";

export interface OutgoingPath extends UnsentFile {
  /** Its place in the home, or its source if it has none. */
  readonly path: Path;
  readonly source: Path;
  /** A source may have several places. */
  readonly targets: readonly Path[];
  readonly package?: string;
  /** It is kept encrypted or encoded, or it is the plain file that such a one replaces. */
  readonly isSecret: boolean;
}

interface Place {
  readonly target: Path;
  readonly package?: string;
  readonly isSecret: boolean;
}

/** The entries of the source itself, or of a folder above it that is linked whole. */
function placesNow(bySource: ReadonlyMap<Path, Entry[]>, repo: Path, source: Path): Place[] {
  return [source, ...ancestors(source, repo), repo].flatMap((above) => bySource.get(above) ?? []).map((
    entry,
  ) => ({
    target: rebase(source, entry.source, entry.target),
    package: entry.package,
    isSecret: isEncrypted(entry),
  }));
}

/** Where a source that has been deleted would be placed. */
function formerPlaces(layout: Layout, source: Path): Place[] {
  return layout.trees.flatMap((tree) => {
    if (!isWithin(tree.source, source) || otherPackageAt(tree, source) || tree.naming?.whyLeftOut(source)) {
      return [];
    }
    const [rules, relative] = rulesFor(layout, tree, source, false) ?? [];
    if (rules?.matches(relative!, false)) return [];
    const recipe = tree.recipe?.(source, pathInTree(tree, source), true);
    const target = targetIn(tree, source, recipe?.suffix);
    return [{ target, package: tree.package, isSecret: recipe?.origin === "secret" }];
  });
}

/** A repo that git cannot read has nothing to send. The repo's own line in `status` says why. */
export async function findOutgoing(
  context: Context,
  { entries, layouts }: WantedWithLayouts,
  repos: readonly Path[],
): Promise<OutgoingPath[]> {
  const found = await Promise.all(repos.map((repo) => findUnsent(context, repo).catch(ignoreFailure)));
  const files = found.flatMap((files) => files ?? []);
  if (files.length === 0) return [];
  const bySource = Map.groupBy(entries.filter(hasOwnSource), ({ source }) => source);
  const secrets = new Set(
    entries.filter(({ form }) =>
      form.kind === "unavailable" ? !form.needs : form.kind === "file" && form.origin === "secret"
    ).map(({ target }) => target),
  );
  return files.map((file): OutgoingPath => {
    const source = child(file.repo, file.relative);
    const isReserved = reservedName(file.relative) !== undefined;
    let places = isReserved ? [] : placesNow(bySource, file.repo, source);
    if (places.length === 0 && !isReserved && file.change === "deleted") {
      places = formerPlaces(layouts.find(({ repo }) => repo === file.repo)!, source);
    }
    return {
      ...file,
      source,
      path: places[0]?.target ?? source,
      targets: places.map(({ target }) => target),
      package: places[0]?.package,
      isSecret: source.endsWith(".age") ||
        places.some(({ target, isSecret }) => isSecret || secrets.has(target)),
    };
  }).sort((a, b) => byText(a.path, b.path));
}

export function describeChange({ change, committed }: UnsentFile): string {
  return `${change}, ${committed ? "not pushed" : "not committed"}`;
}
