/** Commands as data. Parsing, help and everything else that describes the command line read this one tree. */
import type { Invocation } from "./invocation.ts";

/** What a value is, which decides how it is named in help. */
export type ValueKind = string;

export interface Flag {
  readonly summary: string;
  readonly short?: string;
  /** The name of its value. Without one, the flag is a switch. */
  readonly value?: ValueKind;
  /** `number`: a whole number. `list`: may be repeated. `rest`: takes the words after it, perhaps none. */
  readonly as?: "number" | "list" | "rest";
  /** Where the long form is not the flag's key in kebab case. */
  readonly long?: string;
}

export type Flags = Readonly<Record<string, Flag>>;

export interface Operand {
  readonly name: ValueKind;
  readonly summary: string;
  readonly required?: true;
  readonly many?: true;
}

type Value<F extends Flag> = F["as"] extends "number" ? number
  : F["as"] extends "list" | "rest" ? string[]
  : F["value"] extends string ? string
  : true;

export type Values<Fs extends Flags> = { readonly [Name in keyof Fs]?: Value<Fs[Name]> };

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
  /** Returns the exit code. */
  run?(invocation: Invocation, operands: string[], flags: Values<Fs>): number | Promise<number>;
}

/** Gives `run` the types of the command's own flags. */
export function command<const Fs extends Flags = Record<never, Flag>>(definition: Command<Fs>): Command {
  return definition as unknown as Command;
}

export function longName(key: string, flag: Flag): string {
  return flag.long ?? key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}
