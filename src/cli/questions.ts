/** Questions at a terminal: a letter and Enter. */
import { diffSpans } from "../manage/display/colours.ts";
import { askInTurn, optionsOf } from "../manage/display/questions.ts";
import type { Choice, Question } from "../plan/plan.ts";
import { Failure } from "../system/errors.ts";
import type { CommonFlags } from "./flags.ts";
import type { Output } from "./output.ts";

/** Undefined at the end of input. A byte at a time, so that what was typed ahead stays for the next question. */
export async function readLine(): Promise<string | undefined> {
  const bytes: number[] = [];
  const byte = new Uint8Array(1);
  while (await Deno.stdin.read(byte)) {
    if (byte[0] === 10) return new TextDecoder().decode(Uint8Array.from(bytes)).trim();
    bytes.push(byte[0]!);
  }
  return undefined;
}

export function stoppedOnRequest(): Failure {
  return new Failure(
    "stopped at your request; nothing was changed",
    "run the command again when you are ready",
  );
}

export async function confirm(out: Output, question: string): Promise<boolean> {
  out.prompt([["bold", question], " [y/N] "]);
  return /^y(es)?$/i.test(await readLine() ?? "");
}

async function readChoice(
  out: Output,
  question: Question,
  more: boolean,
): Promise<[Choice, forAll: boolean]> {
  const options = optionsOf(question);
  const keys = options.map(([key]) => key);
  while (true) {
    out.prompt([options.map(([key, , label]) => `[${key}] ${label}`).join("  "), "  [q] quit"], "\n");
    const notes = [
      question.kind === "conflict" && "What is replaced is backed up.",
      more && `${keys.join(", ").toUpperCase()}: the same for all the rest.`,
    ].filter(Boolean);
    if (notes.length > 0) out.prompt([["dim", notes.join(" ")]], "\n");
    out.prompt([["bold", `Choose [${keys.join("/")}/q]: `]]);
    const answer = await readLine();
    if (answer === undefined) out.prompt([], "\n");
    if (answer === undefined || /^q/i.test(answer)) {
      throw stoppedOnRequest();
    }
    const option = options.find(([key]) => key === answer[0]?.toLowerCase());
    if (option) return [option[1], answer === option[0].toUpperCase()];
  }
}

export const MOST_DIFF_LINES = 60;

export async function askAll(out: Output, questions: readonly Question[]): Promise<Choice[]> {
  const answers = questions.some(({ kind }) => kind === "offer")
    ? await (await import("./offer_checklist.ts")).askOffers(out, questions)
    : new Map<Question, Choice>();
  if (answers === undefined) throw stoppedOnRequest();
  const rest = questions.filter((question) => !answers.has(question));
  for (const [index, choice] of (await askEach(out, rest)).entries()) answers.set(rest[index]!, choice);
  return questions.map((question) => answers.get(question)!);
}

async function askEach(out: Output, questions: readonly Question[]): Promise<Choice[]> {
  const { diffLines } = await import("../manage/display/diff.ts");
  return await askInTurn(questions, (question, position, more) => {
    const { path, reason, mine, theirs } = question;
    out.prompt([], "\n");
    out.prompt([["dim", `(${position}) `], ["bold", path], `: ${reason}`], "\n");
    const lines = mine && theirs ? ["--- mine", "+++ the repo's", ...diffLines(mine, theirs)] : [];
    for (const span of diffSpans(lines.slice(0, MOST_DIFF_LINES))) out.quote(span, { asked: true });
    if (lines.length > MOST_DIFF_LINES) out.prompt([["dim", "... dotfiler diff shows the rest"]], "\n");
    return readChoice(out, question, more);
  });
}

/** The answer of `--yes` or `--no`, or else the user's. With nobody to ask, it throws `unanswered`. */
export async function agrees(
  out: Output,
  flags: Pick<CommonFlags, "yes" | "no">,
  question: string,
  unanswered: Failure,
): Promise<boolean> {
  if (flags.yes || flags.no) return flags.yes ?? false;
  if (!out.canAsk) throw unanswered;
  return await confirm(out, question);
}
