/** `ingest` into a repo whose names say what a file is: a changed mode renames its source, and a link gets one. */
import type { Draft } from "../plan/draft.ts";
import { makeFolders } from "../plan/folders.ts";
import { recordFor } from "../plan/forms.ts";
import { repoHolding } from "../plan/location.ts";
import { stageInRepo } from "../plan/repo_editor.ts";
import { destinationOf, treeFor } from "../source/destination.ts";
import type { Entry } from "../source/entry.ts";
import { manifestFile } from "../source/layout.ts";
import { readManifest } from "../source/manifest/schema.ts";
import { utf8 } from "../system/bytes.ts";
import { locate, tryFollow } from "../system/disk.ts";
import { parent, type Path } from "../system/path.ts";
import type { Context } from "./context.ts";
import { renameToFit } from "./ingest_modes.ts";
import { wantedIn, type WantedWithLayouts } from "./read_repos.ts";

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
  renameToFit(context, draft, wanted, paths);
  const tracked = new Set(wanted.entries.map(({ target }) => target));
  return paths.filter((path) => tracked.has(path) || !takeLink(context, draft, wanted, path));
}
