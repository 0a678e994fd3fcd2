/** The prompts of a config template. Each is answered by a var, which `migrate` makes one of the manifest's prompts. */
import { DependsOnMachine } from "../../../system/errors.ts";
import type { NamingContext } from "../naming.ts";

export const PROMPT_KINDS = ["String", "Bool", "Int", "Choice", "Multichoice"] as const;
export type PromptKind = typeof PROMPT_KINDS[number];

export interface PromptCall<Value> {
  /** For `prompt…Once`: where the data has its answer, such as `git.email`. */
  readonly key?: Value;
  readonly text: Value;
  readonly choices?: Value;
  readonly usual?: Value;
}

export function promptCall<Value>(
  kind: PromptKind,
  isOnce: boolean,
  args: readonly Value[],
): PromptCall<Value> {
  const [text, ...rest] = args.slice(isOnce ? 2 : 0);
  const choices = kind === "Choice" || kind === "Multichoice" ? rest.shift() : undefined;
  return { key: isOnce ? args[1] : undefined, text: text!, choices, usual: rest[0] };
}

export function varNameOf({ key, text }: PromptCall<unknown>): string {
  const words = (key === undefined ? String(text).toLowerCase() : String(key)).match(/[A-Za-z\d_]+/g) ??
    ["answer"];
  return words.slice(0, 8).join("_");
}

function answerTo({ vars }: NamingContext, call: PromptCall<unknown>): unknown {
  const name = varNameOf(call);
  try {
    const answer = vars.get(name) ?? call.usual;
    if (answer !== undefined) return answer;
  } catch (error) {
    if (!(error instanceof DependsOnMachine) || call.usual === undefined) throw error;
    return call.usual;
  }
  throw new DependsOnMachine(
    `the config template asks "${call.text}", which has no answer on this machine`,
    `add [prompts.${name}] to dotfiler.toml, or give it with: dotfiler config set vars.${name} VALUE`,
  );
}

/** The functions that only a config template has. */
export function configFunctions(context: NamingContext): Record<string, (...args: unknown[]) => unknown> {
  const asKind = (kind: PromptKind, answer: unknown): unknown => {
    if (kind === "Multichoice") {
      return Array.isArray(answer) ? answer : String(answer).split(/\s*[,/]\s*/).filter(Boolean);
    }
    return kind === "String" || kind === "Choice" ? String(answer) : answer;
  };
  const prompts = PROMPT_KINDS.flatMap((kind) =>
    [false, true].map((isOnce) => [
      `prompt${kind}${isOnce ? "Once" : ""}`,
      (...args: unknown[]) => asKind(kind, answerTo(context, promptCall(kind, isOnce, args))),
    ])
  );
  return { ...Object.fromEntries(prompts), stdinIsATTY: () => true, writeToStdout: () => "" };
}
