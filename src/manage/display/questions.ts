/** How questions are put, at a prompt and in the terminal interface alike. */
import type { Choice, Question } from "../../plan/plan.ts";

export type Option = readonly [key: string, choice: Choice, label: string];

const OPTIONS: Partial<Record<Question["kind"], readonly Option[]>> = {
  conflict: [["k", "keep", "keep mine"], ["r", "replace", "use the repo's"], [
    "t",
    "take",
    "take mine into the repo",
  ], ["s", "skip", "keep mine for good"]],
  clash: [["t", "take", "take my lines"], ["r", "replace", "use the repo's lines"], [
    "k",
    "keep",
    "decide later",
  ]],
  edit: [["y", "take", "send it"], ["n", "keep", "leave it here"]],
  var: [["y", "take", "change the var"], ["n", "keep", "leave the edit here"]],
  identity: [["y", "take", "make one"], ["n", "keep", "stop"]],
};

/** The keys that answer a question. */
export function optionsOf({ kind, choices }: Question): readonly Option[] {
  const all: readonly Option[] = OPTIONS[kind] ?? [["y", "take", "track it"], ["n", "keep", "leave it"]];
  return all.filter(([, choice]) => choice === "keep" || choices.includes(choice));
}

/** Asks each question in turn, but for those that an earlier "the same for all" has answered. */
export async function askInTurn(
  questions: readonly Question[],
  askOne: (
    question: Question,
    position: string,
    more: boolean,
  ) => Promise<[Choice, forAll: boolean]> | [Choice, forAll: boolean],
): Promise<Choice[]> {
  const answersForAll = new Map<Question["kind"], Choice>();
  const answers: Choice[] = [];
  for (const [index, question] of questions.entries()) {
    const usual = answersForAll.get(question.kind);
    const fits = usual === "keep" || (usual && question.choices.includes(usual));
    const [choice, forAll] = fits
      ? [usual, false]
      : await askOne(question, `${index + 1}/${questions.length}`, index + 1 < questions.length);
    if (forAll) answersForAll.set(question.kind, choice);
    answers.push(choice);
  }
  return answers;
}
