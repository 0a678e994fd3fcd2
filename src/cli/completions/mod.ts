import type { CommandShape } from "../command_shape.ts";
import { bashCompletions } from "./bash.ts";
import { fishCompletions } from "./fish.ts";
import { nodesOf } from "./shape.ts";
import { zshCompletions } from "./zsh.ts";

export const COMPLETIONS = { zsh: zshCompletions, bash: bashCompletions, fish: fishCompletions } as const;

export function completionsFor(shell: keyof typeof COMPLETIONS, root: CommandShape): string {
  return COMPLETIONS[shell](nodesOf(root));
}
