/** Questions at a terminal: a letter and Enter. */
import type { Choice, Question } from "../plan/plan.ts";
import { Failure } from "../system/errors.ts";
import type { Output } from "./output.ts";
import { printDiff } from "./print_diff.ts";

/** Undefined at the end of input. A byte at a time, so that what was typed ahead stays for the next question. */
export function readLine(): string | undefined {
  const bytes: number[] = [];
  const byte = new Uint8Array(1);
  while (Deno.stdin.readSync(byte)) {
    if (byte[0] === 10) return new TextDecoder().decode(Uint8Array.from(bytes)).trim();
    bytes.push(byte[0]!);
  }
  return undefined;
}

export function confirm(out: Output, question: string): boolean {
  out.prompt([["bold", question], " [y/N] "]);
  return /^y(es)?$/i.test(readLine() ?? "");
}

type Option = readonly [key: string, choice: Choice, label: string];

const CONFLICT: readonly Option[] = [
  ["k", "keep", "keep mine"],
  ["r", "replace", "use the repo's (mine is backed up)"],
  ["t", "take", "take mine into the repo"],
];
const IDENTITY: readonly Option[] = [["y", "take", "make one"], ["n", "keep", "stop"]];
const YES_OR_NO: readonly Option[] = [["y", "take", "track it"], ["n", "keep", "leave it"]];

function askOne(out: Output, question: Question, more: boolean): { choice: Choice; forAll: boolean } {
  const options =
    (question.kind === "conflict" ? CONFLICT : question.kind === "identity" ? IDENTITY : YES_OR_NO)
      .filter(([, choice]) => choice === "keep" || question.choices.includes(choice));
  const keys = options.map(([key]) => key);
  while (true) {
    out.prompt([options.map(([key, , label]) => `[${key}] ${label}`).join("  "), "  [q] quit"], "\n");
    if (more) out.prompt([["dim", `${keys.join(", ").toUpperCase()}: the same for all the rest`]], "\n");
    out.prompt([["bold", `Choose [${keys.join("/")}/q]: `]]);
    const answer = readLine();
    if (answer === undefined) out.prompt([], "\n");
    if (answer === undefined || /^q/i.test(answer)) {
      throw new Failure(
        "stopped at your request; nothing was changed",
        "run the command again when you are ready",
      );
    }
    const option = options.find(([key]) => key === answer[0]?.toLowerCase());
    if (option) return { choice: option[1], forAll: answer === option[0].toUpperCase() };
  }
}

const MOST_DIFF_LINES = 60;

export async function askAll(out: Output, questions: readonly Question[]): Promise<Choice[]> {
  const { diffLines } = await import("../manage/diff.ts");
  const standing = new Map<Question["kind"], Choice>();
  return questions.map((question, index) => {
    const { kind, path, reason, mine, theirs, choices } = question;
    const usual = standing.get(kind);
    if (usual === "keep" || (usual && choices.includes(usual))) return usual;

    out.prompt([], "\n");
    out.prompt([["dim", `(${index + 1}/${questions.length}) `], ["bold", path], `: ${reason}`], "\n");
    if (mine && theirs) {
      const lines = diffLines(mine, theirs);
      printDiff(out, ["--- mine", "+++ the repo's", ...lines.slice(0, MOST_DIFF_LINES)], { asked: true });
      if (lines.length > MOST_DIFF_LINES) out.prompt([["dim", "... dotfiler diff shows the rest"]], "\n");
    }
    const { choice, forAll } = askOne(out, question, index + 1 < questions.length);
    if (forAll) standing.set(kind, choice);
    return choice;
  });
}
