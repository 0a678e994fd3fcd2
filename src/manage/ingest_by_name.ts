/** `ingest` into a repo whose names say what a file is: a changed mode renames its source, and a link gets one. */
import type { Draft } from "../plan/draft.ts";
import { makeFolders } from "../plan/folders.ts";
import { recordFor } from "../plan/forms.ts";
import { repoHolding } from "../plan/location.ts";
import { stageInRepo } from "../plan/repo_editor.ts";
import { scopeOf } from "../plan/scope.ts";
import { destinationOf, treeFor } from "../source/destination.ts";
import { type Entry, isOnce, isSecret, partOf } from "../source/entry.ts";
import { manifestFile } from "../source/layout.ts";
import { readManifest } from "../source/manifest/schema.ts";
import type { Naming } from "../source/naming/naming.ts";
import { utf8 } from "../system/bytes.ts";
import { locate, tryFollow } from "../system/disk.ts";
import { baseName, parent, type Path } from "../system/path.ts";
import type { Context } from "./context.ts";
import { wantedIn, type WantedWithLayouts } from "./read_repos.ts";

/** Under another name, the repo would own the whole file. */
function isNamedByManifest(naming: Naming, entry: Entry): boolean {
  return partOf(entry) !== undefined || (isOnce(entry) && !naming.traitsOf(entry.source).isOnce);
}

function renameToFit(draft: Draft, naming: Naming, entry: Entry): void {
  const { repo, source, target } = entry;
  const [mine, theirs] = [draft.node(locate(draft, target)), draft.node(source)];
  if (mine.kind !== "file" || theirs.kind !== "file") return;
  // A secret is private whatever its name says.
  const renamed = naming.renamedToFit?.(
    source,
    isSecret(entry) ? { ...mine, mode: mine.mode | 0o044 } : mine,
  );
  if (renamed === undefined || draft.node(renamed).kind !== "absent") return;
  if (isNamedByManifest(naming, entry)) {
    return draft.notice({
      message: `the mode of ${target} is not taken in, since dotfiler.toml has its source by name`,
      hint: `rename ${source} to ${baseName(renamed)}, in the repo and in dotfiler.toml`,
    });
  }
  draft.act({ verb: "ingest", path: target, to: renamed, note: `in place of ${source}` });
  draft.copy(source, renamed, theirs.mode);
  draft.remove(source);
  for (const path of [source, renamed]) stageInRepo(draft, repo, path);
  const recorded = draft.record.get(target);
  if (recorded && recorded.kind !== "folder") draft.remember(target, { ...recorded, source: renamed });
}

/** False if the path is no link that the repo can keep as one. */
function takeLink(
  { home, repo }: Context,
  draft: Draft,
  { layout }: WantedWithLayouts,
  target: Path,
): boolean {
  const realPath = locate(draft, target);
  const node = draft.node(realPath);
  const tree = treeFor(layout, home, target);
  if (node.kind !== "link" || !tree || repoHolding(draft.context, realPath)) return false;
  const leadsTo = tryFollow(draft, realPath);
  // Through a link to a folder, it is the folder's files that people mean.
  if (leadsTo && draft.node(leadsTo).kind === "folder") return false;
  const destination = destinationOf(layout, home, target, false);
  if ("message" in destination || destination.excluded || destination.reserved) return false;
  const source = tree.naming?.sourceForLink?.(target) ?? (tree.keepsLinks && destination.entry.source);
  if (!source || draft.node(source).kind !== "absent") return false;

  makeFolders(draft, parent(source));
  draft.act({ verb: "ingest", path: target, to: source });
  if (tree.keepsLinks) draft.put(source, node);
  else draft.write(source, utf8(`${node.to}\n`), 0o666 & ~draft.context.umask);
  stageInRepo(draft, repo, source);
  const entry: Entry = { target, source, repo, form: { kind: "link", to: node.to, isBare: true } };
  draft.remember(target, recordFor(draft, entry, realPath));
  return true;
}

/** Returns the paths that are still to be taken in. */
export async function ingestByName(context: Context, draft: Draft, paths: readonly Path[]): Promise<Path[]> {
  const { names, keep_links } = readManifest(draft, manifestFile(context.repo));
  if (!names && !keep_links) return [...paths];
  const wanted = await wantedIn(context, draft);
  const scope = scopeOf(paths);
  const naming = wanted.layout.trees.find(({ naming }) => naming)?.naming;
  for (const entry of wanted.entries) {
    const isOfMirror = entry.repo === context.repo && entry.package === undefined && !entry.external;
    // A first version is the home's own file, which counts only if it is named itself.
    const isPlacedFile = entry.form.kind === "file" &&
      (isOnce(entry) ? paths.includes(entry.target) : draft.record.has(entry.target));
    if (naming && isOfMirror && scope.includes(entry.target) && isPlacedFile) {
      renameToFit(draft, naming, entry);
    }
  }
  const tracked = new Set(wanted.entries.map(({ target }) => target));
  return paths.filter((path) => tracked.has(path) || !takeLink(context, draft, wanted, path));
}
