/** What a command's file uses to add itself to the tree. */
import { Command, type CommandUnknownOpts, InvalidArgumentError } from "@commander-js/extra-typings";
import type { Invocation } from "./invocation.ts";

export type Example = readonly [commandLine: string, meaning: string];

/** Runs a command's work with its invocation, and keeps the exit code that the work returns. */
export type Perform = (
  command: CommandUnknownOpts,
  work: (run: Invocation) => number | Promise<number>,
) => Promise<void>;

const EXAMPLES = new WeakMap<CommandUnknownOpts, readonly Example[]>();

export function define(name: string, summary: string, examples: readonly Example[]): Command {
  const command = new Command(name).description(summary);
  EXAMPLES.set(command, examples);
  return command;
}

export function examplesOf(command: CommandUnknownOpts): readonly Example[] {
  return EXAMPLES.get(command) ?? [];
}

export function wholeNumber(value: string): number {
  if (/^\d{1,9}$/.test(value)) return Number(value);
  throw new InvalidArgumentError("It must be a whole number.");
}
