/** Whether an identity may ask the user for something: a passphrase, or a plugin's PIN or touch. */
import { Failure } from "../../system/errors.ts";

/** A command that was typed, or that a script runs. */
export interface Caller {
  readonly hasTerminal: boolean;
  /** Clears the way for a question. */
  beforePrompt(): void;
}

/** The identity is there, and nobody can be asked to unlock it. That is no fault of the secret's. */
export class Locked extends Failure {}

let caller: Caller | undefined;

/** Until this is called nothing is asked, so the login check and Tab completion need do nothing to stay silent. */
export function allowPrompts(from: Caller): void {
  caller = from;
}

/** For as long as something else has the screen. */
export function withoutPrompts(): Disposable {
  const before = caller;
  caller = undefined;
  return { [Symbol.dispose]: () => void (caller = before) };
}

export function currentCaller(): Caller | undefined {
  return caller;
}
