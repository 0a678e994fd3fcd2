/** Putting a question to the user's real shell. Its startup files may do anything, so it gets no terminal and little time. */
import { unlessFailure, unlessMissing } from "../system/errors.ts";
import { readOrEmpty, which } from "../system/machine.ts";
import { isRootInUsersHome } from "../system/owner.ts";
import { baseName, child, type Path } from "../system/path.ts";
import { spawn } from "../system/process.ts";
import { scratchFolder } from "../system/scratch_folder.ts";
import { onStop } from "../system/signals.ts";
import { startTimer } from "../system/timer.ts";

export const ANSWER_SECONDS = 5;

/** Names the file for the answers. A hook that finds it says that it was loaded, and does nothing else. */
export const ANSWER_VARIABLE = "DOTFILER_SHELL_ANSWERS";

export interface ShellQuestion {
  readonly shell: string;
  readonly flags: readonly string[];
  readonly script: string;
  /** The variables of ours that the shell must not inherit. */
  readonly without?: readonly string[];
}

export interface ShellAnswers {
  readonly values: ReadonlyMap<string, string>;
  readonly timedOut: boolean;
}

/**
 * Text for zsh, bash and fish alike, which gives `value` as the answer `name` and ends the shell. A plain exit would run
 * the logout files, which may stop the user's ssh agent.
 */
export function answerAndEnd(shell: string, name: string, value: string): string {
  const pid = shell === "fish" ? "$fish_pid" : "$$";
  return `printf '${name}=%s\\0' "${value}" >>"$${ANSWER_VARIABLE}"; kill -KILL ${pid}`;
}

/** Whether a shell that is being asked has started us. The variable alone may live on, in a server that it started. */
export function isInAskedShell(): boolean {
  const file = Deno.env.get(ANSWER_VARIABLE);
  return !!file && unlessMissing(() => Deno.statSync(file)) !== undefined;
}

/** The login shell may be another build than the first on PATH, as on a Mac with Homebrew's bash. */
function programOf(shell: string): Path | undefined {
  const loginShell = Deno.env.get("SHELL") ?? "";
  return (baseName(loginShell) === shell ? which(loginShell) : undefined) ?? which(shell);
}

/** An interactive shell ignores a polite signal, and would go on with its files once the slow command had ended. */
function killGroup(group: number): void {
  try {
    Deno.kill(-group, "SIGKILL");
  } catch {
    // It has ended already.
  }
}

/** Undefined if the shell is not installed, or must not be started. */
export async function askShell(home: Path, question: ShellQuestion): Promise<ShellAnswers | undefined> {
  const program = programOf(question.shell);
  if (!program || isInAskedShell() || isRootInUsersHome(home)) return undefined;
  using scratch = scratchFolder();
  const answers = child(scratch.path, "answers");
  Deno.writeTextFileSync(answers, "");
  const inherited = Object.entries(Deno.env.toObject()).filter(([name]) => !question.without?.includes(name));
  const running = unlessFailure(() =>
    spawn(program, {
      args: [...question.flags, "-c", question.script],
      cwd: home,
      env: { ...Object.fromEntries(inherited), [ANSWER_VARIABLE]: answers },
      detached: true,
      // No pipes: an agent that the shell starts would hold them open.
      stdin: "null",
      stdout: "null",
      stderr: "null",
    })
  );
  if (!running) return undefined;
  let timedOut = false;
  using _onStop = onStop(() => killGroup(running.pid));
  using _timer = startTimer(ANSWER_SECONDS * 1000, () => {
    timedOut = true;
    killGroup(running.pid);
  });
  await running.status;
  const pairs = [...readOrEmpty(answers).matchAll(/(\w+)=([^\0]*)\0/g)];
  return { values: new Map(pairs.map(([, name, value]) => [name!, value!])), timedOut };
}
