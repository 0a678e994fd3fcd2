import { refusePrivateKey } from "../manage/keys/private_key.ts";
import { allowPrompts } from "../source/age/prompts.ts";
import { failure, Misuse } from "../system/errors.ts";
import { findSelf, VERSION } from "../system/self.ts";
import type { CommonFlags } from "./flags.ts";
import { Invocation } from "./invocation.ts";
import { Output } from "./output.ts";
import { parse, UnknownCommand } from "./parse.ts";
import { ROOT_COMMAND } from "./tree.ts";

/** Runs one command line and returns the exit code: 0 done, 1 failed, 2 misuse. */
export async function main(args: readonly string[]): Promise<number> {
  const out = new Output();
  let debug = !!Deno.env.get("DOTFILER_DEBUG");
  try {
    const self = findSelf();
    // Before the parser, whose errors quote the words, and so before history can note them.
    if (args.includes("secrets") || args.includes("identity")) refusePrivateKey(args.join(" "));
    const { path, operands, flags, gitWords } = parse(ROOT_COMMAND, args);
    const common: CommonFlags = flags;
    debug ||= common.debug ?? false;
    // Each look at a path that is not there throws, and noting the stack is most of what that costs.
    if (!debug) Error.stackTraceLimit = 0;
    out.options = {
      ...common,
      debug,
      verbose: common.verbose || debug || !!Deno.env.get("DOTFILER_VERBOSE"),
    };

    const command = path.at(-1)!;
    let code = 0;
    if (common.version) out.raw(`dotfiler ${VERSION}\n`);
    else if (common.help) out.raw((await import("./help.ts")).helpText(path));
    else if (command.run) {
      const invocation = new Invocation(self, args, common, out, ROOT_COMMAND);
      // The hidden commands are those that a shell runs by itself, at login or for Tab.
      if (!path.some(({ hidden }) => hidden)) {
        allowPrompts({
          hasTerminal: out.canAsk,
          beforePrompt: () => out.flush(),
        });
      }
      const work = async (): Promise<number> =>
        gitWords
          ? await (await import("./handlers/git.ts")).passGuarded(invocation, command.name, gitWords)
          : await command.run!(invocation, operands, flags);
      code = await (path.length === 1 || path.some(({ hidden, hookless }) =>
          hidden || hookless
        )
        ? work()
        : invocation.withHooks(path[1]!.name, work));
    } else throw new Misuse("a command is needed", `see ${path.map(({ name }) => name).join(" ")} --help`);
    out.flush();
    return code;
  } catch (error) {
    const { message, hint } = failure("go on", error);
    const ours = error instanceof UnknownCommand
      ? (await import("./other_verbs.ts")).OTHER_VERBS.get(error.word)
      : undefined;
    out.error({ message, hint: ours ?? hint });
    if (debug) console.error(error);
    return error instanceof Misuse ? 2 : 1;
  }
}
