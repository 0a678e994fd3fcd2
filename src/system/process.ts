/** Other programs. Arguments go as a list, never through a shell. */
import { utf8, writeAll } from "./bytes.ts";
import { Failure, failure } from "./errors.ts";
import { which } from "./machine.ts";
import { startTimer } from "./timer.ts";
import { Watch } from "./watch.ts";
import { workingFolder } from "./working_folder.ts";

export type Env = Readonly<Record<string, string>>;

export interface ProcessOptions {
  readonly cwd?: string;
  /** The whole environment; ours by default. */
  readonly env?: Env;
  readonly input?: string | Uint8Array;
  /** A time, in ms since 1970. With one, the program gets no terminal, and it and its children end by then. */
  readonly deadline?: number;
  /** Puts it out of reach of Ctrl-C, and of a kill of our process group. */
  readonly shielded?: boolean;
}

export interface Finished {
  readonly ok: boolean;
  readonly code: number;
  readonly stdout: string;
  readonly stderr: string;
  readonly timedOut: boolean;
}

const found = new Map<string, string | undefined>();

/** For a program that is run many times: searching PATH again for each call is a fifth of the call's cost. */
export function foundOnce(program: string): string {
  return found.getOrInsertComputed(program, () => which(program)) ?? program;
}

export function spawn(program: string, options: Deno.CommandOptions): Deno.ChildProcess {
  // This very run may have removed it.
  workingFolder();
  try {
    return new Deno.Command(program, { ...options, clearEnv: options.env !== undefined }).spawn();
  } catch (error) {
    if (!(error instanceof Deno.errors.NotFound) || /cwd/i.test(error.message)) {
      throw failure(`run ${program}`, error);
    }
    throw new Failure(`cannot run ${program}: it is not installed`, `install ${program}, or put it on PATH`);
  }
}

/** Runs a program to its end and collects what it prints. */
export async function capture(
  program: string,
  args: readonly string[],
  options: ProcessOptions = {},
): Promise<Finished> {
  const { input, deadline, shielded, cwd, env } = options;
  const streams = {
    stdin: input === undefined ? "null" : "piped",
    stdout: "piped",
    stderr: "piped",
  } as const;
  const running = spawn(program, {
    cwd,
    env,
    args: [...args],
    detached: shielded || deadline !== undefined,
    ...streams,
  });
  using watch = deadline === undefined ? undefined : new Watch(running.pid, deadline);
  const finished = Promise.all([running.output(), input === undefined || feed(running, input)]);
  const [output] = await (watch ? Promise.race([finished, watch.abandoned]) : finished);
  const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  const timedOut = watch?.expired ?? false;
  return {
    ok: !timedOut && !!output?.success,
    code: output?.code ?? 1,
    stdout: decoder.decode(output?.stdout),
    stderr: decoder.decode(output?.stderr),
    timedOut,
  };
}

export async function feed(running: Deno.ChildProcess, input: string | Uint8Array): Promise<void> {
  const writer = running.stdin.getWriter();
  // A program that stops reading has failed, and its exit code says so.
  await writer.write(typeof input === "string" ? utf8(input) : input).then(() => writer.close()).catch(
    () => {},
  );
}

/** Runs a program on our own terminal and returns its exit code. */
export async function attach(
  program: string,
  args: readonly string[],
  options: ProcessOptions = {},
): Promise<number> {
  const streams = { stdin: "inherit", stdout: "inherit", stderr: "inherit" } as const;
  return (await spawn(program, { cwd: options.cwd, env: options.env, args: [...args], ...streams }).status)
    .code;
}

/** Like `attach`, but each line of standard error is kept, and shown only if `show` says so. */
export async function attachKeepingErrors(
  program: string,
  args: readonly string[],
  env: Env,
  show: (line: string) => boolean,
): Promise<Finished> {
  const running = spawn(program, {
    env,
    args: [...args],
    stdin: "inherit",
    stdout: "inherit",
    stderr: "piped",
  });
  let stderr = "";
  let unfinishedLine = "";
  const reading = running.stderr.pipeThrough(new TextDecoderStream()).getReader();
  const readAll = async (): Promise<void> => {
    for (let chunk = await reading.read(); !chunk.done; chunk = await reading.read()) {
      stderr += chunk.value;
      const lines = (unfinishedLine + chunk.value).split("\n");
      unfinishedLine = lines.pop()!;
      for (const line of lines.filter(show)) writeAll(Deno.stderr, utf8(`${line}\n`));
    }
  };
  const read = readAll();
  const { success, code } = await running.status;
  // A child that outlives the program, as a shared ssh connection does, holds the pipe open.
  using _giveUp = startTimer(200, () => reading.cancel());
  await read;
  return { ok: success, code, stdout: "", stderr, timedOut: false };
}

/** Opens the user's editor on a file. Returns why that failed, if it did. */
export async function openEditor(file: string): Promise<string | undefined> {
  const chosen = Deno.env.get("EDITOR") || Deno.env.get("VISUAL");
  if (!chosen && !Deno.stdin.isTerminal()) return "there is no terminal for vi";
  const editor = chosen || "vi";
  // The variable may hold flags, so the shell reads it. The path stays an argument.
  const code = await attach("sh", ["-c", `${editor} "$1"`, "sh", file]);
  return code === 0 ? undefined : `${editor} exited with ${code}`;
}

/** Why a program failed, in its own last words if it had any. */
export function lastLine({ code, stderr, timedOut }: Finished): string {
  if (timedOut) return "it did not finish in time";
  const line = stderr.trim().split("\n").at(-1)!.slice(0, 300);
  return `exit code ${code}${line ? ` (${line})` : ""}`;
}

/** Runs a command that the user wrote, with `args` as its `$1` and on. It can still ask at the terminal, as gpg does. */
export function shellSync(command: string, args: readonly string[], cwd: string): Finished {
  const output = new Deno.Command("/bin/sh", { args: ["-c", command, "sh", ...args], cwd, stdin: "null" })
    .outputSync();
  const [stdout, stderr] = [output.stdout, output.stderr].map((bytes) => new TextDecoder().decode(bytes));
  return { ok: output.success, code: output.code, stdout: stdout!, stderr: stderr!, timedOut: false };
}
