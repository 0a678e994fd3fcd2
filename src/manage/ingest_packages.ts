/** Finds a package for each path that the repo has no place for, and adds one to the manifest if need be. */
import { Draft } from "../plan/draft.ts";
import { makeFolders } from "../plan/folders.ts";
import { repoHolding } from "../plan/location.ts";
import { hasMirror, isGeneral, packageChooser, programOf } from "../source/choose_package.ts";
import { treeFor } from "../source/destination.ts";
import { manifestFile, type Tree } from "../source/layout.ts";
import { type Manifest, readManifest } from "../source/manifest/schema.ts";
import { reservedName } from "../source/rules.ts";
import { isSharedFolder } from "../source/shared_folders.ts";
import { locate, nodeBehind } from "../system/disk.ts";
import {
  abbreviate,
  absolute,
  ancestors,
  baseName,
  below,
  child,
  isWithin,
  parent,
  type Path,
} from "../system/path.ts";
import type { Context } from "./context.ts";
import { setInManifest } from "./edit_manifest_file.ts";
import { wantedIn, type WantedWithLayouts } from "./read_repos.ts";

/** Plans to take `paths` in. `packageFor` names the package for a file that is not tracked yet. */
export type TakeIn = (
  draft: Draft,
  paths: readonly Path[],
  packageFor?: (target: Path) => string | undefined,
) => Promise<void>;

interface NewPackage {
  readonly name: string;
  readonly target: Path;
  readonly dotPrefix?: string;
  /** Below the repo. Without it, the package is a folder of its own name. */
  readonly source?: string;
  readonly mode?: Tree["placement"];
  /** The named paths that it is for. */
  readonly paths: Path[];
}

/** A package like the repo's others: one for each program as in stow, or else one for each folder. */
function packageLike(
  home: Path,
  { layout }: WantedWithLayouts,
  path: Path,
  isFolder: boolean,
): Omit<NewPackage, "paths"> {
  if (!isWithin(home, path)) {
    const target = isFolder ? path : parent(path);
    return { name: baseName(target) || "root", target };
  }
  const model = layout.trees.find((tree) => tree.target === home && !isGeneral(layout, tree));
  if (model) {
    const dotPrefix = typeof model.dotPrefix === "string" ? model.dotPrefix : undefined;
    return { name: programOf(home, path) ?? "home", target: home, dotPrefix };
  }
  return isFolder && !isSharedFolder(home, path)
    ? { name: baseName(path), target: path }
    : { name: "home", target: home };
}

/** A package for this one path, where the manifest's `[ingest]` says. Undefined if the repo has no room there. */
function packageOfItsOwn(
  { home, repo }: Context,
  draft: Draft,
  { folder = ".", keep_dot = true, mode }: NonNullable<Manifest["ingest"]>,
  path: Path,
  others: readonly NewPackage[],
): Omit<NewPackage, "paths"> | undefined {
  const relative = keep_dot ? below(home, path) : below(home, path).replace(/^\.+/, "");
  const source = absolute(repo, `${folder}/${relative}`);
  // Without their dots, two paths may come to the same source.
  const taken = others.flatMap((other) =>
    other.source && other.target !== path ? child(repo, other.source) : []
  );
  const isFree = isWithin(repo, source) && !reservedName(below(repo, source)) &&
    draft.node(source).kind === "absent" &&
    !taken.some((other) => isWithin(other, source) || isWithin(source, other)) &&
    ancestors(source, repo).every((above) => ["absent", "folder"].includes(draft.node(above).kind));
  return isFree ? { name: baseName(path), target: path, source: below(repo, source), mode } : undefined;
}

interface PackageRequest {
  readonly package?: string;
  /** False if the files are to become copies, templates, secrets or parts, which takes a folder's rules. */
  readonly isPlain: boolean;
}

function newPackages(
  context: Context,
  draft: Draft,
  wanted: WantedWithLayouts,
  paths: readonly Path[],
  { package: asked, isPlain }: PackageRequest,
): NewPackage[] {
  const { home, repo, machinePaths } = context;
  const { layout, entries } = wanted;
  const packageFor = packageChooser(layout, entries, home);
  const newFiles = isPlain && !hasMirror(layout) && readManifest(draft, manifestFile(repo)).ingest;
  const tracked = new Set(entries.map(({ target }) => target));
  const added = new Map<string, NewPackage>();
  const isFree = (name: string): boolean =>
    !reservedName(name) && draft.node(child(repo, name)).kind === "absent" &&
    ![...layout.packages, ...added.values()].some((other) => other.name === name);

  for (const path of paths) {
    const { kind } = draft.node(locate(draft, path));
    // Whatever else is wrong with a path, the ingest itself will say.
    if ((kind !== "file" && kind !== "folder") || tracked.has(path) || isWithin(path, home)) continue;
    if (repoHolding(context, locate(draft, path))) continue;
    const needsOne = isWithin(home, path)
      ? asked === undefined && !hasMirror(layout) && !packageFor(path, kind === "folder")
      : home === machinePaths.userHome && !treeFor(layout, home, path, asked);
    const isAlone = isWithin(home, path) && !treeFor(layout, home, path) &&
      !paths.some((other) => other !== path && isWithin(other, path));
    const own = newFiles && isAlone && packageOfItsOwn(context, draft, newFiles, path, [...added.values()]);
    if (!needsOne && !own) continue;

    const like = own || packageLike(home, wanted, path, kind === "folder");
    const stem = like.name.replace(/[^\w-]+/g, "-").replace(/^-+|-+$/g, "") || "files";
    const key = `${stem} ${like.target}`;
    if (!added.has(key)) {
      let name = stem;
      for (let count = 2; !isFree(name); count++) name = `${stem}-${count}`;
      if (asked !== undefined && !(/^\w[\w.-]*$/.test(asked) && isFree(asked))) continue;
      added.set(key, { ...like, name: asked ?? name, paths: [] });
    }
    added.get(key)!.paths.push(path);
  }
  return [...added.values()];
}

function declare({ home, repo, cache }: Context, draft: Draft, added: NewPackage): void {
  const { name, source, target, mode, dotPrefix } = added;
  if (source && nodeBehind(draft, target).kind === "file") cache.newSources.add(child(repo, source));
  else makeFolders(draft, child(repo, source ?? name));
  // In a target, a dollar sign would start a variable.
  const spec = {
    source,
    target: abbreviate(home, target).split("$").join("$$"),
    mode,
    dot_prefix: dotPrefix,
  };
  for (const [key, value] of Object.entries(spec)) {
    if (value) setInManifest(draft, repo, ["packages", name, key], value);
  }
}

function hasFiles(draft: Draft, source: Path): boolean {
  const { kind } = draft.node(source);
  return kind === "folder" ? draft.list(source).length > 0 : kind !== "absent";
}

export async function ingestIntoPackages(
  context: Context,
  draft: Draft,
  paths: readonly Path[],
  request: PackageRequest,
  takeIn: TakeIn,
): Promise<void> {
  const { home, repo } = context;
  const wanted = await wantedIn(context, draft);
  const choose = packageChooser(wanted.layout, wanted.entries, home);
  const plan = (draft: Draft, paths: readonly Path[], added: readonly NewPackage[]): Promise<void> => {
    for (const one of added) declare(context, draft, one);
    return takeIn(draft, paths, (target) => {
      const madeFor = added.find(({ paths }) => paths.some((path) => isWithin(path, target)));
      const isFolder = nodeBehind(draft, target).kind === "folder";
      return madeFor?.source ? madeFor.name : choose(target, isFolder) ?? madeFor?.name;
    });
  };
  const added = newPackages(context, draft, wanted, paths, request);
  if (added.length === 0) return await plan(draft, paths, []);

  // Git keeps no empty folder, so a package that got no file would be an error on every other machine.
  const trial = new Draft(draft, context, draft.record, draft.answers);
  await plan(trial, paths, added);
  const used = added.filter(({ name, source }) => hasFiles(trial, child(repo, source ?? name)));
  const fruitless = added.filter((one) => !used.includes(one)).flatMap(({ paths }) => paths).filter((path) =>
    !wanted.entries.some(({ target }) => isWithin(path, target))
  );
  if (fruitless.length > 0) {
    const { notices, open } = trial.plan();
    for (const notice of notices) draft.notice(notice);
    for (const question of open) draft.ask(question);
  }
  await plan(draft, paths.filter((path) => !fruitless.includes(path)), used);

  const linkedOutside = used.flatMap(({ paths }) => paths).find((path) =>
    !isWithin(home, path) && draft.node(locate(draft, path)).kind === "link"
  );
  if (linkedOutside) {
    draft.notice({
      message: `${linkedOutside} is outside the home, and other users may be unable to follow its link`,
      hint: "ingest --copy keeps a real file there",
    });
  }
}
