/** `ingest` of a tracked path whose mode has changed: its source gets the mode, or the name that stands for it. */
import type { Draft } from "../plan/draft.ts";
import { stageInRepo } from "../plan/repo_editor.ts";
import { scopeOf } from "../plan/scope.ts";
import { type Entry, isOnce, isSecret, partOf, type Wanted } from "../source/entry.ts";
import { manifestFile } from "../source/layout.ts";
import type { Naming } from "../source/naming/naming.ts";
import { withExecutableBit } from "../source/permissions.ts";
import { walk } from "../source/walk.ts";
import { locate, type Node, nodeBehind } from "../system/disk.ts";
import { baseName, byText, isWithin, type Path, rebase } from "../system/path.ts";
import { listed } from "../system/words.ts";
import type { Context } from "./context.ts";
import type { WantedWithLayouts } from "./read_repos.ts";

interface Renaming {
  readonly draft: Draft;
  readonly repo: Path;
  readonly naming: Naming;
  /** Those of the repo's mirror. */
  readonly entries: readonly Entry[];
}

/** Under another name, the repo would own the whole file. */
function isNamedByManifest(naming: Naming, entry: Entry): boolean {
  return partOf(entry) !== undefined || (isOnce(entry) && !naming.traitsOf(entry.source).isOnce);
}

/** The source, and for a folder all that is in it, each folder before its files. */
function withContents(draft: Draft, source: Path): Path[] {
  const paths = [source];
  if (draft.node(source).kind === "folder") walk(draft, source, (path) => paths.push(path) > 0);
  return paths;
}

function move({ draft, repo }: Renaming, paths: readonly Path[], source: Path, renamed: Path): void {
  for (const from of paths) {
    const [node, to] = [draft.node(from), rebase(from, source, renamed)];
    if (node.kind === "file") draft.copy(from, to, node.mode);
    else if (node.kind === "folder" || node.kind === "link") draft.put(to, node);
    if (node.kind !== "folder") [from, to].forEach((path) => stageInRepo(draft, repo, path));
  }
  draft.remove(source);
  for (const [target, recorded] of draft.record) {
    if (recorded.kind === "folder" || !isWithin(source, recorded.source)) continue;
    draft.remember(target, { ...recorded, source: rebase(recorded.source, source, renamed) });
  }
}

/** `mine` is what the home has at `target`. */
function rename(renaming: Renaming, source: Path, target: Path, mine: Node): void {
  const { draft, repo, naming, entries } = renaming;
  if (mine.kind !== draft.node(source).kind) return;
  const renamed = naming.renamedToFit?.(source, mine);
  if (renamed === undefined || draft.node(renamed).kind !== "absent") return;

  const leave = (reason: string, where: string): void =>
    draft.notice({
      message: `the mode of ${target} is not taken in, since ${reason}`,
      hint: `rename ${source} to ${baseName(renamed)}, ${where}`,
    });
  const users = new Set(naming.filesThatName?.(source));
  if (entries.some((entry) => isWithin(source, entry.source) && isNamedByManifest(naming, entry))) {
    users.add(manifestFile(repo));
  }
  if (users.size > 0) return leave(`its source is named in ${listed([...users])}`, "in the repo and there");
  const paths = withContents(draft, source);
  if (paths.some((path) => baseName(path) === ".git")) {
    return leave("its source holds a submodule", "with git mv");
  }

  draft.act({ verb: "ingest", path: target, to: renamed, note: `in place of ${source}` });
  move(renaming, paths, source, renamed);
}

/** For a repo whose names say what a file's mode is. */
export function renameToFit(
  { repo }: Context,
  draft: Draft,
  wanted: WantedWithLayouts,
  paths: readonly Path[],
): void {
  const naming = wanted.layout.trees.find(({ naming }) => naming)?.naming;
  if (!naming?.renamedToFit) return;
  const scope = scopeOf(paths);
  const entries = wanted.entries.filter((entry) =>
    entry.repo === repo && entry.package === undefined && !entry.external
  );
  const renaming = { draft, repo, naming, entries };
  for (const entry of entries.filter(({ target, form }) => scope.includes(target) && form.kind === "file")) {
    const { source, target } = entry;
    // A first version is the home's own file, which counts only if it is named itself.
    const isPlaced = isOnce(entry) ? paths.includes(target) : draft.record.has(target);
    const mine = draft.node(locate(draft, target));
    if (!isPlaced || mine.kind !== "file") continue;
    // A secret is private whatever its name says.
    rename(renaming, source, target, isSecret(entry) ? { ...mine, mode: mine.mode | 0o044 } : mine);
  }
  const deepestFirst = (naming.folders?.() ?? []).filter(scope.includes).sort(byText).reverse();
  for (const folder of deepestFirst) {
    rename(renaming, naming.sourceFor(folder), folder, nodeBehind(draft, folder));
  }
}

/** Whether the home's file is executable if its source is. */
function followsSource({ form, external, manifestMode }: Entry): boolean {
  return form.kind === "file" && !external && manifestMode === undefined && form.isExecutable === undefined &&
    !form.ignoresExecutableBit && !form.isOnce && form.made?.mode === undefined;
}

/** An app that saves by rename forgets the bit, so it is taken away only from a file that is named itself. */
export function takeExecutableBits(draft: Draft, { entries }: Wanted, paths: readonly Path[]): void {
  const scope = scopeOf(paths);
  for (const entry of entries) {
    const { repo, source, target } = entry;
    if (!scope.includes(target) || !followsSource(entry) || draft.record.get(target)?.kind !== "file") {
      continue;
    }
    const [mine, theirs] = [draft.node(locate(draft, target)), draft.node(source)];
    if (mine.kind !== "file" || theirs.kind !== "file") continue;
    const isExecutable = (mine.mode & 0o100) !== 0;
    if (isExecutable === ((theirs.mode & 0o100) !== 0) || (!isExecutable && !paths.includes(target))) {
      continue;
    }
    draft.act({
      verb: "ingest",
      path: target,
      to: source,
      note: isExecutable ? "executable" : "not executable",
    });
    draft.chmod(source, withExecutableBit(theirs.mode, mine.mode));
    stageInRepo(draft, repo, source);
  }
}
