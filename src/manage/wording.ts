/** How plans, states, diffs and runs read, wherever they are shown. */
import type { RunHeader } from "../apply/journal.ts";
import type { Choice, Heading, Plan, Question, Verb } from "../plan/plan.ts";
import type { StateName } from "../plan/states.ts";
import type { Hook } from "../source/entry.ts";
import type { Colour, Line, Span } from "../system/style.ts";

/** One line of a result: `WORD path -> to (note)`. */
export interface Item extends Pick<Heading, "to" | "note"> {
  readonly colour: Colour;
  readonly word: string;
  readonly path: string;
}

export function itemTail({ to, note }: Item): string {
  return `${to ? ` -> ${to}` : ""}${note ? ` (${note})` : ""}`;
}

/** For a terminal, where the words are coloured and line up. */
export function itemLine(item: Item): Line {
  return [[item.colour, item.word.padEnd(7)], ` ${item.path}`, ["dim", itemTail(item)]];
}

const VERB_COLOURS: Partial<Record<Verb, Colour>> = {
  adopt: "dim",
  forget: "dim",
  mkdir: "dim",
  rmdir: "dim",
  stage: "dim",
  remove: "red",
  unlink: "red",
  replace: "yellow",
  untrack: "yellow",
  chmod: "yellow",
};

export function actionItems(actions: readonly Heading[], { verbose = false } = {}): Item[] {
  return actions.filter(({ quiet }) => verbose || !quiet).map(({ verb, path, to, note }) => ({
    colour: VERB_COLOURS[verb] ?? "green",
    word: verb,
    path,
    to,
    note,
  }));
}

export function hookItems(hooks: readonly Hook[]): Item[] {
  return hooks.map(({ command, when, package: name }) => ({
    colour: "magenta",
    word: "run",
    path: command.trim(),
    note: `${when} ${name ?? "the command"}`,
  }));
}

/** All that a plan does, in its order, and what it leaves as it was told to. */
export function planItems({ actions, hooks, kept }: Plan, options?: { verbose?: boolean }): Item[] {
  return [
    ...hookItems(hooks.filter(({ when }) => when === "before")),
    ...actionItems(actions, options),
    ...hookItems(hooks.filter(({ when }) => when === "after")),
    ...kept.filter(({ kind }) => kind !== "offer").map(({ path, reason }): Item => ({
      colour: "yellow",
      word: "keep",
      path,
      note: reason,
    })),
  ];
}

export function describeCounts(counts: RunHeader["counts"]): string {
  return Object.entries(counts).map(([verb, count]) => `${count} ${verb}`).join(", ");
}

export function stateColour(state: StateName): Colour {
  return state === "ok" ? "green" : state === "conflict" || state === "replaced" ? "red" : "yellow";
}

const DIFF_COLOURS: Readonly<Record<string, Colour>> = {
  "+": "green",
  "-": "red",
  "@": "cyan",
  "#": "yellow",
};

export function diffSpans(lines: readonly string[]): Span[] {
  return lines.map((line, index) => {
    const colour = index < 2 && /^(---|\+\+\+) /.test(line) ? "bold" : DIFF_COLOURS[line[0] ?? ""];
    return colour ? [colour, line] : line;
  });
}

export function localTime(iso: string): string {
  const time = new Date(iso);
  return iso &&
    new Date(time.getTime() - time.getTimezoneOffset() * 60_000).toISOString().slice(0, 16).replace("T", " ");
}

export type Option = readonly [key: string, choice: Choice, label: string];

const OPTIONS: Partial<Record<Question["kind"], readonly Option[]>> = {
  conflict: [["k", "keep", "keep mine"], ["r", "replace", "use the repo's"], [
    "t",
    "take",
    "take mine into the repo",
  ]],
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
  const standing = new Map<Question["kind"], Choice>();
  const answers: Choice[] = [];
  for (const [index, question] of questions.entries()) {
    const usual = standing.get(question.kind);
    const fits = usual === "keep" || (usual && question.choices.includes(usual));
    const [choice, forAll] = fits
      ? [usual, false]
      : await askOne(question, `${index + 1}/${questions.length}`, index + 1 < questions.length);
    if (forAll) standing.set(question.kind, choice);
    answers.push(choice);
  }
  return answers;
}
