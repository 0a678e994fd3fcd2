import { Failure } from "../../src/system/errors.ts";
import { capture, lastLine, type ProcessOptions } from "../../src/system/process.ts";

/** Runs one step of a release, and returns what it printed. */
export async function run(
  program: string,
  args: readonly string[],
  { hint = "mend that, then run this again", ...options }: ProcessOptions & { hint?: string } = {},
): Promise<string> {
  const result = await capture(program, args, options);
  if (result.ok) return result.stdout;
  console.error(result.stderr.trimEnd());
  throw new Failure(`${program} ${args[0]} failed: ${lastLine(result)}`, hint);
}
