/** One invocation's answer to "which repo, which home, which rules". Flags beat environment, which beats config. */
import { findStore } from "../apply/find_store.ts";
import type { Store } from "../apply/store.ts";
import { gitHas } from "../git/files.ts";
import { isGitFolder } from "../git/git_folder.ts";
import type { PlanContext } from "../plan/draft.ts";
import { emptyCache, type SourceCache } from "../source/cache.ts";
import { type Config, readConfig } from "../source/config.ts";
import type { Hook } from "../source/entry.ts";
import { hasManifest } from "../source/layout.ts";
import type { ExtraRules } from "../source/rules.ts";
import { type Disk, follow, nodeBehind } from "../system/disk.ts";
import { Failure } from "../system/errors.ts";
import { findMachinePaths, type MachinePaths, typedPath } from "../system/machine_paths.ts";
import { ancestors, baseName, child, expand, isWithin, parent, type Path } from "../system/path.ts";
import { RealDisk } from "../system/real_disk.ts";
import type { Self } from "../system/self.ts";
import { variableOrStyle } from "../system/zsh_styles.ts";

export interface Selection {
  readonly repoDir?: string;
  readonly linkDest?: string;
  readonly excludes?: readonly string[];
  readonly ignore?: readonly string[];
  readonly noHooks?: boolean;
  readonly profile?: string;
  readonly package?: readonly string[];
  readonly tag?: readonly string[];
  readonly verbose?: boolean;
  readonly debug?: boolean;
}

export interface Attendance {
  readonly hasTerminal: boolean;
  /** Shows a line that the next output replaces. Without text, clears it. */
  progress(text?: string): void;
}

export interface Context extends PlanContext {
  readonly self: Self;
  readonly selection: Selection;
  readonly machinePaths: MachinePaths;
  readonly config: Config;
  /** The repo that new files and git commands go to. It may not exist yet. */
  readonly repo: Path;
  readonly repoOrigin: "flag" | "environment" | "config" | "found";
  readonly store: Store;
  readonly extraRules: ExtraRules;
  /** The profile that was asked for, if one was. */
  readonly profile?: string;
  readonly picked: { readonly packages: readonly string[]; readonly tags: readonly string[] };
  readonly cache: SourceCache;
  /** The hooks that this invocation has started so far. */
  readonly hooksRun: Hook[];
  /** Only a command that somebody has typed has this. The login check and the terminal interface do not. */
  readonly attendance?: Attendance;
  /** For an update that must not hold up a login: a time, in ms since 1970. */
  readonly downloadsEndBy?: number;
  /** During an update: for each repo, a folder with the files that it is about to get. */
  readonly incoming?: ReadonlyMap<Path, Path>;
}

function findRepos(
  disk: Disk,
  self: Self,
  machinePaths: MachinePaths,
  config: Config,
  flag?: string,
): [Context["repoOrigin"], Path[]] {
  const named = flag ?? variableOrStyle("DOTFILER_REPO");
  if (named) return [flag ? "flag" : "environment", [typedPath(machinePaths, named)]];
  return usualRepos(disk, self, machinePaths, config);
}

/** The repos of a command that is given none. */
export function usualRepos(
  disk: Disk,
  self: Self,
  { cwd, userHome }: MachinePaths,
  config: Config,
): [Context["repoOrigin"], Path[]] {
  const configured = Object.values(config.repos).map((path) => expand(userHome, userHome, path));
  if (configured.length > 0) return ["config", configured];

  const nounpack = self.checkout &&
    ancestors(self.checkout).find((folder) => baseName(folder) === ".nounpack");
  if (nounpack) return ["found", [parent(nounpack)]];
  const usual = child(userHome, ".dotfiles");
  if (nodeBehind(disk, usual).kind === "folder") return ["found", [usual]];
  // A repo whose work tree is the home checks its manifest out there, and the home cannot be the repo.
  const upward = (cwd === undefined ? [] : [cwd, ...ancestors(cwd)]).filter((folder) => folder !== userHome);
  return ["found", [upward.find((folder) => hasManifest(disk, folder)) ?? usual]];
}

/** With a draft for `disk`, it is the context that the next command will have. */
export function makeContext(
  self: Self,
  selection: Selection,
  disk: Disk = new RealDisk(),
  cache = emptyCache(),
): Context {
  const machinePaths = findMachinePaths(disk);
  const { userHome } = machinePaths;
  const config = readConfig(disk, machinePaths.configFile);
  const home = selection.linkDest ? follow(disk, typedPath(machinePaths, selection.linkDest)) : userHome;
  const [repoOrigin, found] = findRepos(disk, self, machinePaths, config, selection.repoDir);
  const repo = follow(disk, found.at(-1)!);
  // To name one of the machine's layers is to work in that one, with the others still in place.
  const layers = Object.values(config.repos).map((path) => follow(disk, expand(userHome, userHome, path)));
  const repos = layers.includes(repo) ? [...new Set(layers)] : [repo];
  const hooksEnabled = !selection.noHooks && !Deno.env.get("DOTFILER_IN_HOOK");
  const around = repos.find((repo) => isWithin(repo, home));
  if (around) {
    throw new Failure(
      `the home, ${home}, cannot be the repo ${around} or lie inside it`,
      "check --repo-dir and --link-dest",
    );
  }
  const excludeFile = variableOrStyle("DOTFILER_EXCLUDES") || config.exclude_file;
  const files = selection.excludes?.map((file) => typedPath(machinePaths, file)) ??
    (excludeFile ? [expand(repo, userHome, excludeFile)] : []);
  const store = findStore(disk, machinePaths, home, repos);
  const state = parent(store.folder);
  const identity = config.identity ? expand(userHome, userHome, config.identity) : machinePaths.identity;
  return {
    self,
    selection,
    machinePaths: { ...machinePaths, state, identity },
    config,
    home,
    repo,
    repoOrigin,
    repos,
    stateFolder: state,
    umask: Deno.umask(),
    gitHas,
    hooksEnabled,
    store,
    profile: selection.profile ?? (Deno.env.get("DOTFILER_PROFILE") || config.profile),
    picked: { packages: selection.package ?? [], tags: selection.tag ?? [] },
    cache,
    hooksRun: [],
    extraRules: { files, patterns: selection.ignore ?? [] },
  };
}

/** False on a machine that is new to dotfiler. */
export function hasRepo({ repos }: Context): boolean {
  const disk = new RealDisk();
  return repos.some((repo) => disk.node(repo).kind !== "absent");
}

export function refuseBareRepo(disk: Disk, repo: Path): void {
  if (disk.node(repo).kind !== "folder" || !isGitFolder(disk, repo)) return;
  throw new Failure(
    `${repo} is a bare git repo, and has no files to place`,
    "move in with: dotfiler migrate",
  );
}

export function requireRepo(disk: Disk, repo: Path): void {
  if (disk.node(repo).kind === "folder") return refuseBareRepo(disk, repo);
  throw new Failure(
    `there is no dotfiles repo at ${repo}`,
    "make or clone one with dotfiler init, or name yours with --repo-dir",
  );
}

/** The folder of a repo's install modules. */
export function modulesFolder({ config, machinePaths }: Context, repo: Path): Path {
  return expand(
    repo,
    machinePaths.userHome,
    variableOrStyle("DOTFILER_INSTALL_DIR") || config.install.directory || ".nounpack/install",
  );
}

/** The folder of the components' hooks. Undefined if there is none, or hooks are off. */
export function componentsFolder({ config, machinePaths, hooksEnabled }: Context): Path | undefined {
  const { userHome, configFolder } = machinePaths;
  const named = variableOrStyle("DOTFILER_HOOKS_DIR") ?? config.hooks_dir;
  const folder = named ? expand(userHome, userHome, named) : child(configFolder, "hooks");
  return hooksEnabled && nodeBehind(new RealDisk(), folder).kind === "folder" ? folder : undefined;
}
