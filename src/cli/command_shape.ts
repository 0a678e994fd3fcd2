import type { Flags, Operand } from "./flags.ts";

/** All that describes a command, without its work: what help and the completions are made from. */
export interface CommandShape<Fs extends Flags = Flags> {
  readonly name: string;
  readonly summary: string;
  /** The heading that it stands under in help. */
  readonly group?: string;
  readonly examples?: readonly (readonly [commandLine: string, meaning: string])[];
  readonly operands?: readonly Operand[];
  readonly flags?: Fs;
  readonly commands?: readonly CommandShape[];
  /** Every word after its name is an operand, flags too. */
  readonly verbatim?: true;
  /** It stands for git's command of this name. A line that it cannot read goes to git, as its operands. */
  readonly passesToGit?: true;
  /** For dotfiler's own use: left out of help. */
  readonly hidden?: true;
  /** It has no hooks in the manifest, and must work where the config or the manifest is broken. */
  readonly hookless?: true;
}
