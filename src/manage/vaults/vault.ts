/** What the password managers have in common: how one is run, and how it fails. */
import type { Config } from "../../source/config.ts";
import { Failure } from "../../system/errors.ts";
import { which } from "../../system/machine.ts";
import type { Path } from "../../system/path.ts";
import { capture, type Env, type Finished, lastLine, spawn } from "../../system/process.ts";

export interface VaultOptions {
  readonly config: Config;
  readonly userHome: Path;
  /** The file with this machine's age key. */
  readonly identity: Path;
  /** There is a terminal. */
  readonly canAsk: boolean;
}

export interface Vault {
  readonly prefix: string;
  /** A reference as one would write it, for hints. */
  readonly example: string;
  readonly program: string;
  readonly installHint: string;
  /** The manager reads the whole reference itself, so `#` has no meaning for us. */
  readonly ownSyntax?: boolean;
  /** Throws a `Failure` whose message can follow "cannot look up REFERENCE: ". */
  read(name: string, field: string | undefined, options: VaultOptions): Promise<string>;
}

/** As a field, for a manager that keeps an entry as lines of text. */
export const WHOLE_ENTRY = "*";

/** Every other entry would fail the same way, so the manager is not tried again. */
export class Unavailable extends Failure {}

/** A manager may open a dialog on a screen that nobody is watching. */
const SECONDS_WITHOUT_TERMINAL = 20;

export function requireInstalled({ program, installHint }: Vault): void {
  if (!which(program)) throw new Unavailable(`${program} is not installed`, installHint);
}

/** `env` is added to our own environment. */
export async function runManager(
  program: string,
  args: readonly string[],
  { canAsk }: VaultOptions,
  { env, input }: { readonly env?: Env; readonly input?: string } = {},
): Promise<Finished> {
  const deadline = canAsk ? undefined : Date.now() + SECONDS_WITHOUT_TERMINAL * 1000;
  const result = await capture(program, args, { env: { ...Deno.env.toObject(), ...env }, input, deadline });
  if (result.timedOut) {
    throw new Unavailable(
      `${program} did not answer in ${SECONDS_WITHOUT_TERMINAL} seconds, and may be waiting to be unlocked`,
      "unlock it first, or run this in a terminal",
    );
  }
  return result;
}

/** What a program prints when it has the terminal for its input and its questions. Undefined if it fails. */
export async function outputAtTerminal(
  program: string,
  args: string[],
  env: Env = {},
): Promise<string | undefined> {
  const { success, stdout } = await spawn(program, {
    args,
    env: { ...Deno.env.toObject(), ...env },
    stdin: "inherit",
    stdout: "piped",
    stderr: "inherit",
  }).output();
  return success ? new TextDecoder().decode(stdout).trim() : undefined;
}

/** Quotes only standard error, since standard output may hold a value. */
export function otherFailure(program: string, result: Finished): Failure {
  return new Failure(`${program} failed: ${lastLine(result)}`, `check that ${program} can show that entry`);
}
