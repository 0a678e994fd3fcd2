/** Commands as data. Parsing, help and everything else that describes the command line read this one tree. */
import type { Flag, Flags, Operand, Values } from "./flags.ts";
import type { Invocation } from "./invocation.ts";

export interface Command<Fs extends Flags = Flags> {
  readonly name: string;
  readonly summary: string;
  /** The heading that it stands under in help. */
  readonly group?: string;
  readonly examples?: readonly (readonly [commandLine: string, meaning: string])[];
  readonly operands?: readonly Operand[];
  readonly flags?: Fs;
  readonly commands?: readonly Command[];
  /** Every word after its name is an operand, flags too. */
  readonly verbatim?: true;
  /** For dotfiler's own use: left out of help. */
  readonly hidden?: true;
  /** It has no hooks in the manifest, and must work where the config or the manifest is broken. */
  readonly hookless?: true;
  /** Returns the exit code. */
  run?(invocation: Invocation, operands: string[], flags: Values<Fs>): number | Promise<number>;
}

/** Gives `run` the types of the command's own flags. */
export function command<const Fs extends Flags = Record<never, Flag>>(definition: Command<Fs>): Command {
  return definition as unknown as Command;
}
