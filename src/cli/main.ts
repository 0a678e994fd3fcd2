import { CommanderError, type CommandUnknownOpts } from "@commander-js/extra-typings";
import { failure, Misuse } from "../system/errors.ts";
import { findSelf } from "../system/self.ts";
import { commonFlagsOf } from "./common_flags.ts";
import { Invocation } from "./invocation.ts";
import { Output } from "./output.ts";
import { allCommands, buildTree } from "./tree.ts";

function fullName(command: CommandUnknownOpts): string {
  return command.parent ? `${fullName(command.parent)} ${command.name()}` : command.name();
}

/** Rewords the parser's complaint, whose second line may be its suggestion. */
function misuse(command: CommandUnknownOpts, text: string): Misuse {
  const [, message = text, suggestion] = /^error: (.*?)(?:\n\(Did you mean (.*)\?\))?\n$/s.exec(text) ?? [];
  return new Misuse(message, suggestion ? `did you mean ${suggestion}?` : `see ${fullName(command)} --help`);
}

/** Runs one command line and returns the exit code: 0 done, 1 failed, 2 misuse. */
export async function main(args: readonly string[]): Promise<number> {
  const self = findSelf();
  const out = new Output();
  let debug = !!Deno.env.get("DOTFILER_DEBUG");
  let code = 0;

  const root = buildTree(async (command, work) => {
    const flags = commonFlagsOf(command);
    debug ||= flags.debug ?? false;
    out.options = { ...flags, verbose: flags.verbose || debug || !!Deno.env.get("DOTFILER_VERBOSE") };
    code = await work(new Invocation(self, args, flags, out));
  });
  for (const command of allCommands(root)) {
    command.configureOutput({
      writeOut: (text) => out.raw(text),
      outputError: (text) => {
        throw misuse(command, text);
      },
    });
  }

  try {
    await root.parseAsync(args, { from: "user" }).catch((error: unknown) => {
      if (!(error instanceof CommanderError)) throw error;
      code = error.exitCode === 0 ? 0 : 2;
    });
    out.flush();
    return code;
  } catch (error) {
    out.error(failure("go on", error));
    if (debug) console.error(error);
    return error instanceof Misuse ? 2 : 1;
  }
}
