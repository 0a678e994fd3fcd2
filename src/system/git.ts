import { Failure } from "./errors.ts";
import { child, parent, type Path } from "./path.ts";
import { attach, capture, type Env, type Finished } from "./process.ts";
import { inspect } from "./real_disk.ts";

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

/** Dotfiles are byte for byte, whatever the user's global config says about line ends. */
export const GIT_SETTINGS: readonly string[] = ["-c", "core.autocrlf=false"];

export function gitEnv(extra: Env = {}): Env {
  const env = Deno.env.toObject();
  for (const name of CALLERS_REPO) delete env[name];
  return { ...env, ...extra };
}

export interface GitOptions {
  readonly input?: string;
  readonly env?: Env;
  readonly deadline?: number;
  readonly shielded?: boolean;
}

/** Runs git for its output, in English, and without the index refresh that would make a look a write. */
export function tryGit(folder: Path, args: readonly string[], options: GitOptions = {}): Promise<Finished> {
  // The ceiling keeps git from acting on a checkout further up if this one has gone.
  const fixed = {
    LC_ALL: "C",
    LANGUAGE: "C",
    GIT_OPTIONAL_LOCKS: "0",
    GIT_CEILING_DIRECTORIES: parent(folder),
  };
  const env = gitEnv({ ...fixed, ...options.env });
  return capture("git", ["-C", folder, ...GIT_SETTINGS, ...args], { ...options, env });
}

/** The line of git's complaint that names the cause. */
export function gitCause(stderr: string): string {
  const lines = stderr.split(/[\r\n]+/).filter((line) =>
    line.trim() !== "" && !/^(hint|warning):/.test(line)
  );
  const line = lines.find((line) => /^(fatal|error|ssh):/.test(line)) ?? lines.at(-1) ?? "it gave no reason";
  return withoutCredentials(line.replace(/^(fatal|error): /, ""));
}

export function withoutCredentials(text: string): string {
  return text.replace(/(\bhttps?:\/\/)[^/@\s]+@/g, "$1");
}

/** Like `tryGit`, and a failure is an error. */
export async function git(folder: Path, args: readonly string[], options?: GitOptions): Promise<string> {
  const result = await tryGit(folder, args, options);
  if (result.ok) return result.stdout;
  throw new Failure(
    `git ${args[0]} failed in ${folder}: ${gitCause(result.stderr)}`,
    "run git status in that folder and mend what it reports",
  );
}

/** The one line that git prints, or undefined if it fails: for questions whose answer may be "there is none". */
export async function askGit(
  folder: Path,
  args: readonly string[],
  options?: GitOptions,
): Promise<string | undefined> {
  const { ok, stdout } = await tryGit(folder, args, options);
  return ok ? stdout.replace(/\n$/, "") : undefined;
}

/** Runs git on our terminal, as the user would, and returns its exit code. */
export function attachGit(folder: Path, args: readonly string[]): Promise<number> {
  return attach("git", ["-C", folder, ...GIT_SETTINGS, ...args], { env: gitEnv() });
}

export function commitAt(folder: Path, revision: string, options?: GitOptions): Promise<string | undefined> {
  return askGit(
    folder,
    ["rev-parse", "--quiet", "--verify", "--end-of-options", `${revision}^{commit}`],
    options,
  );
}

export async function isAncestor(folder: Path, commit: string, of: string): Promise<boolean> {
  return (await tryGit(folder, ["merge-base", "--is-ancestor", commit, of])).ok;
}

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
