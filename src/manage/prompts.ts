/** The manifest's prompts. A planner stops at one that has not been put, and `change.ts` asks and plans again. */
import type { Draft } from "../plan/draft.ts";
import type { Answer, Prompt } from "../source/manifest/prompts.ts";
import { editToml } from "../system/toml_edit.ts";
import { listed } from "../system/words.ts";
import type { Context } from "./context.ts";
import { editConfig } from "./edit_config_file.ts";
import { readersOf } from "./read_repos.ts";

export class OpenPrompt extends Error {
  /** `filledIn` gives the prompt as it is to be shown. `keep` is told the answer, or that there is none. */
  constructor(readonly filledIn: () => Prompt, readonly keep: (answer: Answer | undefined) => void) {
    super("a prompt has not been put yet");
  }
}

/** Comes before anything in a plan that reads a var. It keeps the answers in the machine's config. */
export async function planPrompts(context: Context, draft: Draft): Promise<void> {
  const { promptAnswers } = context.cache;
  for (const reader of (await readersOf(context, draft)).values()) {
    const prompt = reader.openPrompts().find(({ name }) => !promptAnswers.has(name));
    if (prompt === undefined) continue;
    throw new OpenPrompt(
      () => reader.filledIn(prompt),
      (answer) =>
        promptAnswers.set(prompt.name, typeof answer === "string" ? reader.asVarValue(answer) : answer),
    );
  }
  const answers = [...promptAnswers].filter(([, answer]) => answer !== undefined);
  if (answers.length === 0) return;
  editConfig(
    context,
    draft,
    `your ${listed(answers.map(([name]) => name))}`,
    (text) => answers.reduce((text, [name, answer]) => editToml(text, ["vars", name], answer), text),
    { isPrivate: true },
  );
}
