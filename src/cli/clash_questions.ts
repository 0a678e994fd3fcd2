/** The question about a file that this machine and the remote have both changed. */
import { diffSpans } from "../manage/display/colours.ts";
import { diffLines } from "../manage/display/diff.ts";
import { type Clash, hasMarkerLines, type Resolution, type Side, SIDES } from "../sync/clash.ts";
import { unlessMissing } from "../system/errors.ts";
import { baseName, child } from "../system/path.ts";
import { openEditor } from "../system/process.ts";
import { scratchFolder } from "../system/scratch_folder.ts";
import { uninterrupted } from "../system/signals.ts";
import type { Output } from "./output.ts";
import { MOST_DIFF_LINES, readLine, stoppedOnRequest } from "./questions.ts";

function show(out: Output, { relative, reason, outcomes }: Clash, position: string): void {
  out.prompt([], "\n");
  out.prompt([["dim", `(${position}) `], ["bold", relative], ` was changed on both sides: ${reason}`], "\n");
  if (outcomes === undefined) return;
  const [mine, theirs] = SIDES.map((side) => outcomes[side] && { bytes: outcomes[side] });
  const lines = [
    `--- mine${mine ? "" : " (deleted)"}`,
    `+++ theirs${theirs ? "" : " (deleted)"}`,
    ...diffLines(mine, theirs),
  ];
  for (const span of diffSpans(lines.slice(0, MOST_DIFF_LINES))) out.quote(span, { asked: true });
  if (lines.length > MOST_DIFF_LINES) {
    out.prompt([["dim", `... and ${lines.length - MOST_DIFF_LINES} more lines`]], "\n");
  }
}

/** Edits a scratch copy, under the file's own name so that the editor knows its kind. */
async function edit(name: string, text: Uint8Array): Promise<{ text: Uint8Array; problem?: string }> {
  using scratch = scratchFolder();
  const file = child(scratch.path, name);
  Deno.writeFileSync(file, text, { mode: 0o600 });
  // Ctrl-C belongs to the editor, and must not leave the copy of a secret behind.
  const failed = await uninterrupted(() => openEditor(file));
  const edited = failed ? undefined : unlessMissing(() => Deno.readFileSync(file));
  if (edited === undefined) return { text, problem: failed ?? "the file is gone" };
  return { text: edited, problem: hasMarkerLines(edited) ? "it still has conflict markers" : undefined };
}

async function askAbout(out: Output, clash: Clash, more: boolean): Promise<[Resolution, forAll: boolean]> {
  let text = clash.marked;
  while (true) {
    out.prompt(
      [`[m] keep mine  [t] take theirs${text ? "  [e] edit the two together" : ""}  [q] quit`],
      "\n",
    );
    const notes = [
      text && "Changes that do not clash are kept from both.",
      more && "M, T: the same for all the rest.",
    ];
    if (notes.some(Boolean)) out.prompt([["dim", notes.filter(Boolean).join(" ")]], "\n");
    out.prompt([["bold", `Choose [m/t/${text ? "e/" : ""}q]: `]]);
    const answer = await readLine();
    if (answer === undefined) out.prompt([], "\n");
    if (answer === undefined || /^q/i.test(answer)) throw stoppedOnRequest();
    const side = SIDES.find((side) => answer !== "" && side.startsWith(answer.toLowerCase()));
    if (side) return [side, answer === "M" || answer === "T"];
    if (text === undefined || !/^e/i.test(answer)) continue;

    const edited = await edit(baseName(clash.relative).replace(/\.age$/, ""), text);
    if (edited.problem === undefined) return [{ edited: edited.text }, false];
    text = edited.text;
    out.prompt([["yellow", `Not taken: ${edited.problem}.`], " The editor opens where you left off."], "\n");
  }
}

export async function askAboutClashes(out: Output, clashes: readonly Clash[]): Promise<Resolution[]> {
  const answers: Resolution[] = [];
  let forTheRest: Side | undefined;
  for (const [index, clash] of clashes.entries()) {
    if (forTheRest) {
      answers.push(forTheRest);
      continue;
    }
    show(out, clash, `${index + 1}/${clashes.length}`);
    const [answer, forAll] = await askAbout(out, clash, index + 1 < clashes.length);
    if (forAll && typeof answer === "string") forTheRest = answer;
    answers.push(answer);
  }
  return answers;
}
