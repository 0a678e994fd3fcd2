/** The boxes that take over the screen: a preview, a question, a choice, a message. */
import { diffSpans } from "../manage/display/colours.ts";
import { diffLines } from "../manage/display/diff.ts";
import { itemLine, planItems } from "../manage/display/plan_lines.ts";
import { askInTurn, optionsOf } from "../manage/display/questions.ts";
import type { Choice, Plan, Question } from "../plan/plan.ts";
import type { Notice } from "../source/entry.ts";
import type { Line } from "../system/style.ts";
import { clamp, List, moveOf } from "./list.ts";
import type { Hint, Screen } from "./screen.ts";

/** The user has backed out of a change. */
export class Cancelled extends Error {}

/** Shows lines, wrapped and scrolling, until one of `keys` is pressed. Escape and `q` always end it. */
async function show(
  screen: Screen,
  title: string,
  lines: readonly Line[],
  hints: readonly Hint[],
  keys: readonly string[],
): Promise<string> {
  let [top, atEnd] = [0, false];
  while (true) {
    const key = await screen.key(() => ({
      hints,
      boxes: [(width, height) => {
        const rows = lines.slice(top, top + height).flatMap((line) => screen.canvas.wrap(line, width));
        atEnd = top + height >= lines.length && rows.length <= height;
        return {
          title: [["bold", title]],
          focused: true,
          lines: rows,
          footer: atEnd && top === 0 ? "" : `line ${top + 1} of ${lines.length}; arrows scroll`,
        };
      }],
    }));
    if (keys.includes(key) || key === "escape" || key === "q") return key;
    const move = moveOf(key, screen.page) ?? 0;
    if (move < 0 || !atEnd) top = clamp(top + move, Math.max(top + 1, lines.length - screen.page));
  }
}

export function noticeLines({ message, hint }: Notice, word: "warning" | "error"): Line[] {
  return [
    [[word === "error" ? "red" : "yellow", `${word}: `], message],
    ...hint ? [[["cyan", "hint: "], hint] as const] : [],
  ];
}

export async function tell(screen: Screen, title: string, lines: readonly Line[]): Promise<void> {
  await show(screen, title, lines, [["enter", "close"]], ["enter", " ", "?"]);
}

/** What a plan leaves undone, and why. */
export function problemLines({ notices, open }: Plan): Line[] {
  const blocked = open.flatMap(({ path, reason, hint }) =>
    noticeLines({ message: `${path}: ${reason}`, hint }, "error")
  );
  return [...notices.flatMap((notice) => noticeLines(notice, "warning")), ...blocked];
}

export async function approve(screen: Screen, plan: Plan, preface: readonly Line[]): Promise<void> {
  const problems = problemLines(plan);
  const lines = [
    ...preface,
    ...planItems(plan).map(itemLine),
    ...problems.length > 0 ? [[], ...problems] : [],
  ];
  const key = await show(screen, "Preview: nothing has changed yet", lines, [["enter/y", "apply"], [
    "esc/n",
    "cancel",
  ]], ["enter", "y", "n"]);
  if (key !== "enter" && key !== "y") throw new Cancelled();
}

export function ask(screen: Screen, questions: readonly Question[]): Promise<Choice[]> {
  return askInTurn(questions, async (question, position, more) => {
    const { path, reason, mine, theirs } = question;
    const options = optionsOf(question);
    const diff = mine && theirs ? diffSpans(["--- mine", "+++ the repo's", ...diffLines(mine, theirs)]) : [];
    const lines: Line[] = [
      [["bold", path], `: ${reason}`],
      ...more ? [[["dim", "A capital letter answers the same for all the rest."]] as const] : [],
      [],
      ...diff.map((span) => [span]),
    ];
    const hints = options.map(([key, , label]): Hint => [key, label]);
    const key = await show(
      screen,
      `Question ${position}`,
      lines,
      [...hints, ["esc", "cancel"]],
      options.flatMap(([key]) => [key, key.toUpperCase()]),
    );
    const option = options.find(([letter]) => letter === key.toLowerCase());
    if (!option) throw new Cancelled();
    return [option[1], key !== option[0]];
  });
}

/** One line of text, which may be empty. */
export async function askText(screen: Screen, title: string, remark: string): Promise<string> {
  let text = "";
  while (true) {
    const key = await screen.key(() => ({
      hints: [["enter", "go on"], ["esc", "cancel"]],
      boxes: [(width) => ({
        title: [["bold", title]],
        focused: true,
        lines: [...screen.canvas.wrap([`${text}▏`], width), [], [["dim", remark]]],
      })],
    }));
    if (key === "enter") return text.trim();
    if (key === "escape") throw new Cancelled();
    if (key === "backspace") text = [...text].slice(0, -1).join("");
    else if ([...key].length === 1) text += key;
  }
}

export async function choose(screen: Screen, title: string, names: readonly string[]): Promise<string> {
  const list = new List();
  list.show(names.map((id) => ({ id, line: () => [` ${id}`] })));
  while (true) {
    const key = await screen.key(() => ({
      hints: [["enter", "choose"], ["esc", "cancel"]],
      boxes: [(width, height) => {
        const { rows, cursor } = list.window(height);
        return { title: [["bold", title]], focused: true, lines: rows.map((row) => row.line(width)), cursor };
      }],
    }));
    if (key === "enter") return list.current!.id;
    if (key === "escape" || key === "q") throw new Cancelled();
    list.move(moveOf(key, screen.page) ?? 0);
  }
}
