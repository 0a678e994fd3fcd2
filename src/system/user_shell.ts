import { Failure } from "./errors.ts";
import type { Path } from "./path.ts";
import { attach } from "./process.ts";
import { handleSignals, stop } from "./signals.ts";

/** Runs the user's shell in a folder until they leave it. Its exit code is only that of their last command. */
export async function openShell(folder: Path): Promise<void> {
  const shell = Deno.env.get("SHELL") || "/bin/sh";
  // Keys that are pressed in the shell are meant for the shell.
  using _signals = handleSignals((signal) => {
    if (signal !== "SIGINT" && signal !== "SIGQUIT") stop(signal);
  });
  try {
    await attach(shell, [], { cwd: folder, env: { ...Deno.env.toObject(), PWD: folder } });
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    throw new Failure(error.message, 'set SHELL to your shell, or use: cd "$(dotfiler cd)"');
  }
}
