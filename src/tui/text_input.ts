import { type Answer, type Prompt, promptOptions, readAnswer } from "../source/manifest/prompts.ts";
import type { Line } from "../system/style.ts";
import { Cancelled } from "./dialogs.ts";
import type { Screen } from "./screen.ts";

/** Asks for one line of text. `start` is there to be edited. */
export async function askText(
  screen: Screen,
  title: string,
  explanation: string,
  { start = "", mayBeEmpty = false } = {},
): Promise<string> {
  let text = start;
  while (true) {
    const key = await screen.key(() => ({
      hints: [["enter", "go on"], ["esc", "back"]],
      boxes: [(width, height) => {
        const lines: Line[] = [[["dim", explanation]], [`${text}▏`]];
        // On a small screen, the end of what is being typed matters most.
        const rows = lines.flatMap((line) => screen.canvas.wrap(line, width)).slice(-height);
        return { title: [["bold", title]], focused: true, lines: rows };
      }],
    }));
    if (key === "escape") throw new Cancelled();
    if (key === "enter" && (mayBeEmpty || text.trim() !== "")) return text.trim();
    if (key === "backspace") text = [...text].slice(0, -1).join("");
    // Ctrl-U arrives under this name.
    else if (key === "pageup") text = "";
    else if (/^\P{Cc}$/u.test(key)) text += key;
  }
}

/** One of the manifest's prompts. It asks until what is typed is an answer. */
export async function askPrompt(screen: Screen, prompt: Prompt): Promise<Answer> {
  while (true) {
    const answer = readAnswer(
      prompt,
      await askText(screen, prompt.text, promptOptions(prompt), { mayBeEmpty: true }),
    );
    if (answer !== undefined) return answer;
  }
}
