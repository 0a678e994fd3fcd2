/** The manifest's hooks: shell commands around a package's change, or around a whole command. */
import { appendToRun } from "../apply/history.ts";
import { gitEnv } from "../git/run.ts";
import type { Heading } from "../plan/plan.ts";
import type { Hook } from "../source/entry.ts";
import type { Disk } from "../system/disk.ts";
import { Failure, ignoreFailure } from "../system/errors.ts";
import type { Path } from "../system/path.ts";
import { attach } from "../system/process.ts";
import { RealDisk } from "../system/real_disk.ts";
import type { Context } from "./context.ts";
import { hookItems } from "./display/plan_lines.ts";
import { readersOf } from "./read_repos.ts";
import { noteScriptHasFailed, noteScriptHasRun } from "./script_notes.ts";

/** Runs them in order, in their repo, and stops at the first that fails. What they print goes to standard error. */
export async function runHooks(context: Context, hooks: readonly Hook[]): Promise<void> {
  const { home, profile, hooksRun } = context;
  for (const hook of hooks) {
    const { command, repo, package: name, script } = hook;
    // A sync plans again if another machine has pushed meanwhile.
    if (
      script &&
      hooksRun.some((earlier) =>
        earlier.script?.name === script.name && earlier.script.digest === script.digest
      )
    ) continue;
    hooksRun.push(hook);
    const env = gitEnv({
      HOME: home,
      DOTFILER_IN_HOOK: "1",
      DOTFILER_REPO_DIR: repo,
      DOTFILER_PACKAGE: name ?? "",
      ...profile ? { DOTFILER_PROFILE: profile } : {},
    });
    const code = await (script
      ? (await import("./run_script.ts")).runScript(script, { cwd: repo, env })
      : attach("sh", ["-c", `exec >&2\n${command}`], { cwd: repo, env }));
    if (code !== 0) {
      if (script) {
        noteScriptHasFailed(context.store, script);
      }
      throw failedHook(hook, code);
    }
    if (script) {
      noteScriptHasRun(context.store, script);
    }
  }
}

function failedHook({ command, when, package: name, script }: Hook, code: number): Failure {
  const files = when === "before" ? "no file was changed" : "the files are in place";
  if (script) {
    return new Failure(
      `the script ${script.name} exited with ${code}, and no later one was run`,
      `${files}; the next setup -u, update or sync tries it again, and --no-hooks leaves scripts out`,
    );
  }
  return new Failure(
    `the ${when} hook${name ? ` of ${name}` : ""} exited with ${code}: ${command.trim().split("\n")[0]}`,
    `${files}; mend the hook in dotfiler.toml, or add --no-hooks`,
  );
}

/**
 * None inside a hook, which may well call dotfiler. None either from a broken manifest: the command may be what
 * mends it.
 */
export async function commandHooks(
  context: Context,
  when: Hook["when"],
  command: string,
  disk: Disk = new RealDisk(),
): Promise<Hook[]> {
  if (!context.hooksEnabled) return [];
  const readers = await readersOf(context, disk).catch(ignoreFailure);
  return [...readers?.values() ?? []].flatMap((reader) => reader.commandHooks(when, command));
}

export interface HookedWork<Result> {
  /** Runs the hooks of one side, or in a dry run lists them. */
  readonly carryOut: (when: Hook["when"]) => Promise<void>;
  /** It calls `begin` before it changes anything. If it never does, no hook runs. */
  readonly work: (begin: () => Promise<void>) => Promise<Result>;
  readonly succeeded: (result: Result) => boolean;
}

/** A command's before hooks run once, and its after hooks only if it has succeeded. */
export async function betweenHooks<Result>(
  { carryOut, work, succeeded }: HookedWork<Result>,
): Promise<Result> {
  let begun: Promise<void> | undefined;
  const result = await work(() => begun ??= carryOut("before"));
  if (begun && succeeded(result)) await carryOut("after");
  return result;
}

/** Adds the hooks that have run to the history of the run that they went with. */
export function noteHooksInHistory({ store, hooksRun }: Context, runId: number): void {
  const headings = hookItems(hooksRun).map(({ path, note }): Heading => ({
    verb: "run",
    path: path as Path,
    note,
  }));
  if (headings.length > 0) appendToRun(store, runId, headings);
}

/** These commands may run a hook that has only just arrived, so each one that runs is named, and noted in history. */
export function mustNameItsHooks(command: string): boolean {
  return command === "update" || command === "sync";
}
