/** Asking for a passphrase. It uses the terminal itself, so it works while the output goes to a pipe. */
import { Failure } from "./errors.ts";
import { spawn } from "./process.ts";
import { handleSignals, stop } from "./signals.ts";

/** The shell switches the echo off, and on again however the reading ends. */
const READ_HIDDEN = `
exec </dev/tty || exit 2
before=$(stty -g) || exit 2
trap 'stty "$before"; echo >/dev/tty' EXIT
trap 'exit 130' INT TERM HUP
stty -echo
printf %s "$1" >/dev/tty
IFS= read -r typed || exit 130
printf %s "$typed"`;

/** Undefined if there is no terminal. */
export async function readHidden(question: string): Promise<string | undefined> {
  using _signals = handleSignals(stop);
  const { code, stdout } = await spawn("/bin/sh", {
    args: ["-c", READ_HIDDEN, "sh", question],
    stdin: "null",
    stdout: "piped",
    stderr: "null",
  }).output();
  if (code === 130) throw new Failure("no passphrase was given", "run the command again when you are ready");
  return code === 0 ? new TextDecoder().decode(stdout) : undefined;
}
