/** Running git. Everything else in this folder is built on these. */
import { Failure, Misuse } from "../system/errors.ts";
import { child, parent, type Path } from "../system/path.ts";
import {
  attach,
  capture,
  type Env,
  type Finished,
  foundOnce,
  type ProcessOptions,
} from "../system/process.ts";
import { inspect } from "../system/real_disk.ts";
import { withoutCredentials } from "../system/words.ts";

/** Set by git for its hooks and aliases; inherited, they would point us at the caller's repo. */
const CALLERS_REPO = [
  "GIT_DIR",
  "GIT_WORK_TREE",
  "GIT_INDEX_FILE",
  "GIT_COMMON_DIR",
  "GIT_PREFIX",
  "GIT_NAMESPACE",
  "GIT_OBJECT_DIRECTORY",
  "GIT_ALTERNATE_OBJECT_DIRECTORIES",
  "GIT_SHALLOW_FILE",
  "GIT_GLOB_PATHSPECS",
  "GIT_ICASE_PATHSPECS",
  "GIT_LITERAL_PATHSPECS",
  "GIT_NOGLOB_PATHSPECS",
];

/** For the clones that we make: dotfiles are byte for byte, whatever the global config says about line ends. */
export const KEEP_LINE_ENDS: readonly string[] = ["-c", "core.autocrlf=false"];

/**
 * So that what git writes in a repo survives a power cut. Git before 2.36 does not know the first, and syncs only
 * packs; the second makes it keep what it fetches as one.
 */
const DURABLE = ["core.fsync=all", "fetch.unpackLimit=1"];

export function gitEnv(extra: Env = {}): Env {
  const env = Deno.env.toObject();
  for (const name of CALLERS_REPO) delete env[name];
  return { ...env, ...extra };
}

/** A folder to run git in, with the variables and the settings (`KEY=VALUE`) that every call there needs. */
export interface GitSetup {
  readonly path: Path;
  readonly env?: Env;
  readonly settings?: readonly string[];
}

/** A checkout, or the git folder of a submodule whose files are not there. */
export type GitFolder = Path | GitSetup;

export type GitOptions = Omit<ProcessOptions, "cwd">;

export function pathOf(folder: GitFolder): Path {
  return typeof folder === "string" ? folder : folder.path;
}

/** How git is called for its output: in English, and without the index refresh that would make a look a write. */
export function gitCall(
  folder: GitFolder,
  args: readonly string[],
  extra: Env = {},
): { args: string[]; env: Env } {
  const { path, env, settings = [] }: GitSetup = typeof folder === "string" ? { path: folder } : folder;
  const isBareGitFolder = !isCheckout(path) && inspect(child(path, "objects")).kind === "folder";
  const writesAside = (env ?? extra).GIT_OBJECT_DIRECTORY !== undefined || "GIT_INDEX_FILE" in extra;
  const all = writesAside ? settings : [...DURABLE, ...settings];
  return {
    args: ["-C", path, ...all.flatMap((setting) => ["-c", setting]), ...args],
    env: gitEnv({
      LC_ALL: "C",
      LANGUAGE: "C",
      GIT_OPTIONAL_LOCKS: "0",
      // The ceiling keeps git from acting on a checkout further up if this one has gone.
      GIT_CEILING_DIRECTORIES: parent(path),
      ...isBareGitFolder ? { GIT_DIR: path, GIT_WORK_TREE: path } : {},
      ...env,
      ...extra,
    }),
  };
}

export function tryGit(
  folder: GitFolder,
  args: readonly string[],
  options: GitOptions = {},
): Promise<Finished> {
  const call = gitCall(folder, args, options.env);
  return capture(foundOnce("git"), call.args, { ...options, env: call.env });
}

/** Git's output as bytes, or undefined if it fails: for the few callers that cannot wait for a promise. */
export function askGitNow(folder: GitFolder, args: readonly string[]): Uint8Array | undefined {
  const call = gitCall(folder, args);
  try {
    const { success, stdout } = new Deno.Command("git", { ...call, cwd: "/", clearEnv: true, stdin: "null" })
      .outputSync();
    return success ? stdout : undefined;
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) return undefined;
    throw error;
  }
}

/** The line of git's complaint that names the cause. */
export function gitCause(stderr: string): string {
  const lines = stderr.split(/[\r\n]+/).filter((line) =>
    line.trim() !== "" && !/^(hint|warning):/.test(line)
  );
  const line = lines.find((line) => /^(fatal|error|ssh):/.test(line)) ?? lines.at(-1) ?? "it gave no reason";
  return withoutCredentials(line.replace(/^(fatal|error): /, ""));
}

/** For arguments that the user typed: throws if git could not read them. */
export function refuseMisuse(verb: string, { code, stderr }: Finished): void {
  if (code === 129) {
    throw new Misuse(
      `git ${verb}: ${gitCause(stderr)}`,
      `see dotfiler ${verb} --help, and git ${verb} --help`,
    );
  }
}

/** Like `tryGit`, and a failure is an error. */
export async function git(folder: GitFolder, args: readonly string[], options?: GitOptions): Promise<string> {
  const result = await tryGit(folder, args, options);
  if (result.ok) return result.stdout;
  throw new Failure(
    `git ${args[0]} failed in ${pathOf(folder)}: ${gitCause(result.stderr)}`,
    "run git status in that folder and mend what it reports",
  );
}

/** The lines that git prints. A failure is an error. */
export async function gitLines(
  folder: GitFolder,
  args: readonly string[],
  options?: GitOptions,
): Promise<string[]> {
  return (await git(folder, args, options)).split("\n").filter(Boolean);
}

/** The one line that git prints, or undefined if it fails: for questions whose answer may be "there is none". */
export async function askGit(
  folder: GitFolder,
  args: readonly string[],
  options?: GitOptions,
): Promise<string | undefined> {
  const { ok, stdout } = await tryGit(folder, args, options);
  return ok ? stdout.replace(/\n$/, "") : undefined;
}

/** Runs git on our terminal, as the user would, and returns its exit code. */
export function attachGit(folder: Path, args: readonly string[]): Promise<number> {
  return attach("git", ["-C", folder, ...args], { env: gitEnv() });
}

export async function commitAt(folder: GitFolder, revision: string): Promise<string | undefined> {
  // It would be read as a flag, and rev-parse has --end-of-options only from git 2.30.
  if (revision.startsWith("-")) return undefined;
  return await askGit(folder, ["rev-parse", "--quiet", "--verify", `${revision}^{commit}`]);
}

export async function isAncestor(folder: GitFolder, commit: string, of: string): Promise<boolean> {
  return commit === of || (await tryGit(folder, ["merge-base", "--is-ancestor", commit, of])).ok;
}

/** False if git is missing, or will not work in this folder, as when it rejects its own config. */
export async function gitWorks(folder: GitFolder): Promise<boolean> {
  const result = await tryGit(folder, ["rev-parse", "--git-dir"]).catch(() => undefined);
  return result?.ok ?? false;
}

/** Makes git take paths as they are, and not as patterns. */
export const LITERAL_PATHS = { GIT_LITERAL_PATHSPECS: "1" };

export function splitZ(output: string): string[] {
  return output.split("\0").slice(0, -1);
}

export function joinZ(items: readonly string[]): string {
  return items.map((item) => `${item}\0`).join("");
}

/** Whether `folder` is the top of a checkout. One that merely lies inside another's is not ours to run git in. */
export function isCheckout(folder: Path): boolean {
  return inspect(child(folder, ".git")).kind !== "absent";
}
