import { SIDES } from "../../sync/clash.ts";
import { sync, type SyncRequest } from "../../sync/pipeline.ts";
import { Misuse } from "../../system/errors.ts";
import { suggest } from "../../system/words.ts";
import type { Invocation } from "../invocation.ts";

interface SyncFlags {
  readonly message?: string;
  readonly prefer?: string;
  readonly squash?: true;
  readonly changed?: true;
  readonly dropped?: string;
  readonly allowSecrets?: true;
}

function oneOf<Word extends string>(
  flag: string,
  typed: string | undefined,
  words: readonly Word[],
): Word | undefined {
  const word = words.find((word) => word === typed);
  if (typed === undefined || word) return word;
  throw new Misuse(`${flag} takes ${words.join(" or ")}, not "${typed}"`, suggest(typed, words));
}

export async function syncRepo(invocation: Invocation, flags: SyncFlags): Promise<number> {
  const { context, out, runOptions } = invocation;
  if (flags.message?.trim() === "") {
    throw new Misuse("the commit message is empty", "give one, or leave out -m");
  }
  // Neither --yes nor --no says whose lines to keep, and a script that gives one expects no question.
  const canAsk = out.canAsk && !runOptions.dryRun && runOptions.assume === undefined;
  let code = 0;
  const request: SyncRequest = {
    ...flags,
    prefer: oneOf("--prefer", flags.prefer, SIDES),
    dropped: oneOf("--dropped", flags.dropped, ["keep", "drop"]),
    ask: canAsk
      ? async (clashes) => (await import("../clash_questions.ts")).askAboutClashes(out, clashes)
      : undefined,
    deadline: () => invocation.deadline(),
    onOvertaken(outcome) {
      code = Math.max(code, invocation.report(outcome));
      out.note("Another machine pushed meanwhile, so its commits are taken too.");
    },
  };
  const last = invocation.report(await sync(context, request, runOptions));
  return Math.max(code, last);
}
