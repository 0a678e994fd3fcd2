/** Commands as data. Parsing, help and everything else that describes the command line read this one tree. */
import type { CommandShape } from "./command_shape.ts";
import type { Flag, Flags, Values } from "./flags.ts";
import type { Invocation } from "./invocation.ts";

export interface Command<Fs extends Flags = Flags> extends CommandShape<Fs> {
  readonly commands?: readonly Command[];
  /** Returns the exit code. */
  run?(invocation: Invocation, operands: string[], flags: Values<Fs>): number | Promise<number>;
}

/** Gives `run` the types of the command's own flags. */
export function command<const Fs extends Flags = Record<never, Flag>>(definition: Command<Fs>): Command {
  return definition as unknown as Command;
}
