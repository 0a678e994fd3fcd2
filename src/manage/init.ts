/** `init`: make or clone the repo, then unpack it. */
import { loadRecord } from "../apply/record_file.ts";
import { isGitFolder } from "../git/git_folder.ts";
import { git, isCheckout, tryGit } from "../git/run.ts";
import { syncFileSystems } from "../system/barrier.ts";
import { type Disk, follow } from "../system/disk.ts";
import { makeFolderPath } from "../system/durable.ts";
import { DependsOnMachine, Failure, failure } from "../system/errors.ts";
import { abbreviate, baseName, child, isWithin, type Path } from "../system/path.ts";
import { RealDisk } from "../system/real_disk.ts";
import { editToml } from "../system/toml_edit.ts";
import { withoutCredentials } from "../system/words.ts";
import { change, type Outcome, type RunOptions } from "./change.ts";
import { isVacant, needsClone, remoteUrl, withClone } from "./clone.ts";
import { type Context, makeContext, refuseBareRepo, usualRepos } from "./context.ts";
import { editConfig } from "./edit_config_file.ts";
import { planLoginHookFiles } from "./login_hook_files.ts";
import { type Planner, together } from "./planner.ts";
import { readersOf } from "./read_repos.ts";
import { isInUse } from "./unmigrated.ts";
import { unpack } from "./unpack.ts";

export interface InitRequest {
  readonly remote?: string;
  /** From `--profile`: it becomes the machine's. */
  readonly profile?: string;
  /** Given the repo's files, it may return what to plan before they are placed, or throw to stop there. */
  readonly beforeUnpack: (disk: Disk) => Promise<Planner | undefined>;
  /** Called last, with a disk that has the repo, even in a dry run. */
  readonly onOutcome: (outcome: Outcome, disk: Disk) => Promise<number>;
  /** Whether git may use the terminal. */
  readonly showGit: boolean;
  /** Told what is done about the repo, before the unpacking starts. */
  readonly onRepo: (verb: "clone" | "create", repo: Path, url?: string) => void;
}

/** The repo that commands find with no flag, if there is one and it is not the one that was named. */
function formerRepo({ self, machinePaths, config, repo }: Context, disk: Disk): Path | undefined {
  const usual = follow(disk, usualRepos(disk, self, machinePaths, config)[1][0]!);
  const isAnother = !isWithin(usual, repo) && !isWithin(repo, usual);
  return isAnother && disk.node(usual).kind === "folder" && !isGitFolder(disk, usual) ? usual : undefined;
}

function layerName(repo: Path): string {
  const name = baseName(repo).replace(/^\.+/, "");
  return /^[A-Za-z_][\w-]*$/.test(name) && name !== "main" ? name : "new";
}

export function remembersRepo(
  { repo, repoOrigin, config, home, machinePaths: { userHome } }: Context,
): boolean {
  const unusual = repoOrigin === "flag" && home === userHome && repo !== child(userHome, ".dotfiles");
  return unusual && Object.keys(config.repos).length === 0;
}

/**
 * A repo in an unusual place is noted in the config, so that later commands need no flag. One whose files are in the
 * home stays as a layer below it, or nothing would look after those files any more.
 */
export function rememberRepo(context: Context): Planner {
  const { repo, machinePaths: { userHome } } = context;
  return (draft) => {
    if (!remembersRepo(context)) return;
    const former = formerRepo(context, draft);
    const staysBelow = former !== undefined && isInUse(loadRecord(context.store).record, former);
    const layers = staysBelow ? { main: former, [layerName(repo)]: repo } : { main: repo };
    editConfig(context, draft, "where the repo is", (text) => {
      for (const [name, path] of Object.entries(layers)) {
        text = editToml(text, ["repos", name], abbreviate(userHome, path));
      }
      return text;
    });
    if (staysBelow) {
      draft.notice({
        message: `new files and git commands now go to ${repo}, and ${former} stays as a layer below it`,
        hint:
          "to put that back on top, run: dotfiler repo use main; to take its files out of the home, run: dotfiler repo remove main",
      });
    } else if (former) {
      draft.notice({
        message: `this machine's repo is now ${repo}, and no longer ${former}`,
        hint: "to go back, run: dotfiler config unset repos.main",
      });
    }
  };
}

function rememberProfile(context: Context, profile: string | undefined): Planner {
  return async (draft) => {
    if (profile === undefined || context.home !== context.machinePaths.userHome) return;
    // It may be meant for the install modules alone.
    if ((await readersOf(context, draft)).get(context.repo)?.profile !== profile) return;
    editConfig(context, draft, "the profile", (text) => editToml(text, ["profile"], profile));
  };
}

async function create(repo: Path): Promise<void> {
  try {
    makeFolderPath(repo, 0o700);
  } catch (error) {
    throw failure(`create ${repo}`, error);
  }
  const named = await tryGit(repo, ["config", "init.defaultBranch"]);
  await git(repo, ["init", "--quiet"]);
  if (!named.ok) await git(repo, ["symbolic-ref", "HEAD", "refs/heads/main"]);
  await git(repo, ["config", "core.autocrlf", "false"]);
  syncFileSystems([repo]);
}

/** A checkout that is there already can be unpacked without git, and a new repo can be previewed. */
export function initNeedsGit(
  { repo }: Context,
  remote: string | undefined,
  { dryRun }: Pick<RunOptions, "dryRun">,
): boolean {
  return remote !== undefined || !(dryRun || isCheckout(repo));
}

/** What `first` writes into the machine's config counts for the files that are placed after it. */
function planFirstRun(context: Context, profile: string | undefined, first: Planner | undefined): Planner {
  return async (draft) => {
    await first?.(draft);
    const { self, selection, cache } = context;
    const { config, machinePaths } = first ? makeContext(self, selection, draft, cache) : context;
    const configured = { ...context, config, machinePaths };
    return await together([
      unpack(configured),
      rememberRepo(configured),
      rememberProfile(configured, profile),
      (draft) => planLoginHookFiles(configured, draft),
    ])(draft);
  };
}

export async function init(context: Context, request: InitRequest, runOptions: RunOptions): Promise<number> {
  const { repo } = context;
  refuseBareRepo(new RealDisk(), repo);
  const url = request.remote === undefined ? undefined : remoteUrl(context.machinePaths.cwd, request.remote);
  const vacant = isVacant(repo);
  const cloning = url !== undefined && await needsClone(repo, url);
  const creating = url === undefined && !isCheckout(repo);
  const unpackFrom = async (disk: Disk): Promise<number> => {
    if (cloning || creating) {
      request.onRepo(cloning ? "clone" : "create", repo, url && withoutCredentials(url));
    }
    const first = creating && vacant ? undefined : await request.beforeUnpack(disk);
    const outcome = await change(context, planFirstRun(context, request.profile, first), runOptions, disk)
      .catch((error: unknown) => {
        if (!first || !(error instanceof DependsOnMachine)) throw error;
        throw new Failure(
          error.message,
          `nothing was migrated, so first run dotfiler migrate; then: ${error.hint}`,
        );
      });
    return await request.onOutcome(outcome, runOptions.dryRun ? disk : new RealDisk());
  };
  if (creating && !runOptions.dryRun) await create(repo);
  return await (vacant
    ? withClone(url, repo, { ...runOptions, show: request.showGit }, unpackFrom)
    : unpackFrom(new RealDisk()));
}
