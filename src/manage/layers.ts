/** `repo add`, `remove`, `use` and `move`. Each edits the config and brings the home along, as one run. */
import { isGitFolder } from "../git/git_folder.ts";
import type { Draft } from "../plan/draft.ts";
import { planRepoMove } from "../plan/repo_move.ts";
import { follow, nodeBehind } from "../system/disk.ts";
import { Failure, Misuse, unlessFailure } from "../system/errors.ts";
import { abbreviate, baseName, child, expand, isWithin, type Path } from "../system/path.ts";
import { RealDisk } from "../system/real_disk.ts";
import { editToml } from "../system/toml_edit.ts";
import { suggest, withoutCredentials } from "../system/words.ts";
import { change, type Outcome, type RunOptions } from "./change.ts";
import { needsClone, remoteUrl, withClone } from "./clone.ts";
import { type Context, requireRepo, usualRepos } from "./context.ts";
import { editConfig } from "./edit_config_file.ts";
import { planLoginHookFiles } from "./login_hook_files.ts";
import type { Planner } from "./planner.ts";
import { wantedIn } from "./read_repos.ts";
import { typedFolder } from "./typed_paths.ts";
import { unpack } from "./unpack.ts";

export interface Layer {
  readonly name: string;
  readonly path: Path;
}

/** A change of layers: the context that it leads to, and its plan. */
export interface LayerChange {
  readonly context: Context;
  readonly planner: Planner;
}

/** Lowest first. A repo that was found without the config goes by the name `main`. */
export function layersOf({ config, machinePaths, self, repo, repoOrigin }: Context): Layer[] {
  const disk = new RealDisk();
  const { userHome } = machinePaths;
  const named = Object.entries(config.repos).map(([name, path]) => ({
    name,
    path: follow(disk, expand(userHome, userHome, path)),
  }));
  if (named.length > 0) return named;
  const path = repoOrigin === "found" || repoOrigin === "environment"
    ? repo
    : follow(disk, usualRepos(disk, self, machinePaths, config)[1][0]!);
  return nodeBehind(disk, path).kind === "folder" ? [{ name: "main", path }] : [];
}

export function findLayer(context: Context, name: string): Layer {
  const layers = layersOf(context);
  const found = layers.find((layer) => layer.name === name);
  if (found) return found;
  throw new Failure(`there is no repo named "${name}"`, suggest(name, layers.map(({ name }) => name)));
}

function withLayers(context: Context, layers: readonly Layer[]): Context {
  const repos = layers.map(({ path }) => path);
  const retired = layersOf(context).map(({ path }) => path);
  return { ...context, repo: repos.at(-1) ?? context.repo, repos, retired };
}

/** The table's order is the layers' order, so a layer that goes on top is written anew at its end. */
function writeLayers(context: Context, draft: Draft, layers: readonly Layer[], raised?: string): void {
  const { config, machinePaths: { userHome } } = context;
  editConfig(context, draft, "the repos", (text) => {
    const gone = Object.keys(config.repos).filter((name) =>
      name === raised || !layers.some((layer) => layer.name === name)
    );
    for (const name of gone) text = editToml(text, ["repos", name], undefined);
    for (const { name, path } of layers) {
      const same = !gone.includes(name) && Object.hasOwn(config.repos, name) &&
        follow(draft, expand(userHome, userHome, config.repos[name]!)) === path;
      if (!same) text = editToml(text, ["repos", name], abbreviate(userHome, path));
    }
    return text;
  });
}

function changeLayers(context: Context, layers: readonly Layer[], raised?: string): LayerChange {
  const next = withLayers(context, layers);
  return {
    context: next,
    async planner(draft) {
      writeLayers(context, draft, layers, raised);
      await unpack(next)(draft);
      planLoginHookFiles(next, draft);
    },
  };
}

/** The layer that a folder or a git address would become. With a `url`, it has to be cloned from there. */
function layerFrom(
  context: Context,
  source: string,
  name = nameFor(source),
): { layer: Layer; url?: string } {
  const disk = new RealDisk();
  // With no working folder, what looks like a relative path can only be an address.
  const folder = unlessFailure(() => typedFolder(context, source));
  if (folder && nodeBehind(disk, folder).kind === "folder" && !isGitFolder(disk, folder)) {
    return { layer: { name, path: folder } };
  }
  const { cwd, data } = context.machinePaths;
  return { layer: { name, path: follow(disk, child(data, `repos/${name}`)) }, url: remoteUrl(cwd, source) };
}

function nameFor(source: string): string {
  return baseName(source.replace(/(\.git)?\/*$/, "")).replace(/^\.+/, "");
}

function withAddedLayer(context: Context, added: Layer): LayerChange {
  const { name, path } = added;
  // A name of digits alone would be sorted to the front of the table, and so to the bottom of the layers.
  if (!/^[A-Za-z_][\w-]*$/.test(name)) {
    throw new Misuse(`"${name}" is not a name for a repo`, "give one: dotfiler repo add NAME SOURCE");
  }
  // The repo that is in use may be given a name.
  const layers = layersOf(context).filter((layer) =>
    layer.path !== path || Object.hasOwn(context.config.repos, layer.name)
  );
  const rival = layers.find((layer) =>
    layer.name === name || isWithin(layer.path, path) || isWithin(path, layer.path)
  );
  if (rival) {
    throw new Failure(
      `the repo ${rival.name} is at ${rival.path} already`,
      "choose another name and place: dotfiler repo add NAME SOURCE",
    );
  }
  if (isWithin(path, context.home)) {
    throw new Failure(`${path} holds the home, so it cannot be a repo`, "name the repo's own folder");
  }
  return changeLayers(context, [...layers, added]);
}

export interface AddRequest {
  /** A folder or a git address. */
  readonly source: string;
  readonly name?: string;
  /** Whether git may use the terminal. */
  readonly showGit: boolean;
  readonly onCloned: (path: Path, url: string) => void;
}

/** Clones the repo if need be, and puts it on top of the layers. */
export async function addLayer(
  context: Context,
  request: AddRequest,
  runOptions: RunOptions,
): Promise<Outcome> {
  const { layer, url } = layerFrom(context, request.source, request.name);
  const { context: next, planner } = withAddedLayer(context, layer);
  if (url === undefined || !await needsClone(layer.path, url)) return await change(next, planner, runOptions);
  return await withClone(url, layer.path, { dryRun: runOptions.dryRun, show: request.showGit }, (disk) => {
    request.onCloned(layer.path, withoutCredentials(url));
    return change(next, planner, runOptions, disk);
  });
}

export function removeLayer(context: Context, name: string): LayerChange {
  findLayer(context, name);
  return changeLayers(context, layersOf(context).filter((layer) => layer.name !== name));
}

export function raiseLayer(context: Context, name: string): LayerChange {
  const [layer, layers] = [findLayer(context, name), layersOf(context)];
  if (layers.at(-1)!.name === name) return changeLayers(context, layers);
  return changeLayers(context, [...layers.filter((other) => other.name !== name), layer], name);
}

/** With no name, the repo that is in use. */
export function layerToMove(context: Context, name: string | undefined): Layer {
  const layer = name === undefined
    ? layersOf(context).find(({ path }) => path === context.repo)
    : findLayer(context, name);
  requireRepo(new RealDisk(), layer?.path ?? context.repo);
  if (layer) return layer;
  throw new Misuse(`${context.repo} is not one of this machine's repos`, "add it first: dotfiler repo add");
}

function deviceOf(path: Path): number {
  try {
    return Deno.statSync(path).dev;
  } catch {
    return deviceOf(expand(path, path, ".."));
  }
}

export function moveLayer(context: Context, { name, path: from }: Layer, to: Path): LayerChange {
  const layers = layersOf(context).map((layer) => layer.name === name ? { name, path: to } : layer);
  return {
    context,
    async planner(draft) {
      const wanted = await wantedIn(context, draft);
      writeLayers(context, draft, layers);
      planRepoMove(draft, wanted, from, to, deviceOf(from) === deviceOf(to));
      planLoginHookFiles(context, draft);
    },
  };
}
