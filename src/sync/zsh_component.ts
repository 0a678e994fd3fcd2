/** A hook of the zsh tool: a file that is sourced, and registers a function for each phase. Each gets a zsh of its own. */
import type { Deadline } from "../git/network.ts";
import { gitEnv } from "../git/run.ts";
import type { Context } from "../manage/context.ts";
import { SHELL_HELPERS, shellHelperVariables } from "../manage/shell_helpers.ts";
import { Failure, messageOf } from "../system/errors.ts";
import { readOrEmpty } from "../system/machine.ts";
import { baseName, child, type Path } from "../system/path.ts";
import { attach, capture, lastLine } from "../system/process.ts";
import { scratchFolder } from "../system/scratch_folder.ts";
import driver from "./zsh_component.zsh" with { type: "text" };
import helpers from "./zsh_component_helpers.zsh" with { type: "text" };

export interface ZshHook {
  readonly path: Path;
  /** The folder's other zsh files that register nothing. They are sourced first. */
  readonly libraries: readonly Path[];
}

export interface ZshCall {
  readonly verb: "check" | "update" | "list" | "setup";
  readonly args?: readonly string[];
  /** With none, the hook has the terminal. */
  readonly deadline: Deadline;
  /** Is given what a hook with no terminal has printed, line by line. */
  readonly onOutput?: (line: string) => void;
}

/** Returns how the shell ended, for the case that it did so early. */
async function runZsh(context: Context, args: readonly string[], call: ZshCall): Promise<string> {
  const env = gitEnv({
    ...shellHelperVariables(context),
    DOTFILER_HOME: context.home,
    DOTFILER_IN_HOOK: "1",
  });
  const { deadline, onOutput } = call;
  if (deadline === undefined) return `it ended with exit code ${await attach("zsh", args, { env })}`;
  const finished = await capture("zsh", args, { env: { ...env, GIT_TERMINAL_PROMPT: "0" }, deadline });
  for (const line of (finished.stdout + finished.stderr).split("\n").filter(Boolean)) onOutput?.(line);
  return finished.timedOut ? lastLine(finished) : `it ended with ${lastLine(finished)}`;
}

/** Returns the names of the components that the answer to the verb is yes for. */
export async function callZshHook(context: Context, hook: ZshHook, call: ZshCall): Promise<string[]> {
  using scratch = scratchFolder();
  const answersFile = child(scratch.path, "answers");
  const script = [SHELL_HELPERS, helpers, driver].join("\n");
  const words = [call.verb, answersFile, hook.path, ...hook.libraries, "--", ...call.args ?? []];
  const ending = await runZsh(context, ["-c", script, hook.path, ...words], call).catch(messageOf);

  const answers = [...readOrEmpty(answersFile).matchAll(/^(\S+) ?(.*)$/gm)];
  const given = (kind: string): string[] =>
    answers.filter((answer) => answer[1] === kind).map((answer) => answer[2]!);
  const failed = `the component ${baseName(hook.path)} failed`;
  const [lacking] = given("lacks");
  if (lacking) {
    throw new Failure(
      `${failed}: it calls ${lacking}, a function of the zsh tool that dotfiler does not have`,
      `define that function in ${hook.path}, or do without it; docs/zsh-tool.md lists the ones that are there`,
    );
  }
  if (given("finished").length > 0) return given("yes");
  throw new Failure(
    `${failed}: ${given("failed")[0] ?? ending}`,
    `mend ${hook.path}, or move it out of that folder; --debug shows each phase`,
  );
}
