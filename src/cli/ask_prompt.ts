import { type Answer, type Prompt, promptOptions, readAnswer } from "../source/manifest/prompts.ts";
import type { Output } from "./output.ts";
import { readLine, stoppedOnRequest } from "./questions.ts";

/** Asks until what is typed is an answer. */
export async function askPrompt(out: Output, prompt: Prompt): Promise<Answer> {
  while (true) {
    const question = [prompt.text, promptOptions(prompt)].filter(Boolean).join(" ");
    out.prompt([["bold", question], ": "]);
    const typed = await readLine();
    if (typed === undefined) {
      out.prompt([], "\n");
      throw stoppedOnRequest();
    }
    const answer = readAnswer(prompt, typed);
    if (answer !== undefined) return answer;
  }
}
