import type { Context } from "../manage/context.ts";
import { UPDATE_MODES, type UpdateMode, USUAL_FREQUENCY } from "../source/config.ts";
import type { Notice } from "../source/entry.ts";
import { suggest } from "../system/words.ts";
import { variableOrStyle } from "../system/zsh_styles.ts";

export interface UpdateSettings {
  readonly mode: UpdateMode;
  /** Seconds between checks. */
  readonly frequency: number;
  /** Seconds that a check may wait for the network. */
  readonly timeout: number;
  /** Whether a check also looks for a newer dotfiler. */
  readonly checksSelf: boolean;
  /** Settings that made no sense, and were passed over: a login must not fail for a typing slip. */
  readonly problems: readonly Notice[];
}

export function updateSettings({ config: { update } }: Context): UpdateSettings {
  const problems: Notice[] = [];
  const seconds = (name: string, text: string | undefined): number | undefined => {
    if (text && /^\d{1,10}$/.test(text)) return Number(text);
    if (text) {
      problems.push({ message: `the update ${name} "${text}" is not a number`, hint: "give it in seconds" });
    }
    return undefined;
  };
  const typed = variableOrStyle("DOTFILER_UPDATE_MODE");
  const mode = UPDATE_MODES.find((mode) => mode === typed);
  if (typed && !mode) {
    problems.push({ message: `there is no update mode "${typed}"`, hint: suggest(typed, UPDATE_MODES) });
  }
  const checkSelf = Deno.env.get("DOTFILER_UPDATE_CHECK_SELF");
  return {
    mode: mode ?? (typed ? "prompt" : update.mode ?? "prompt"),
    frequency: seconds("frequency", variableOrStyle("DOTFILER_UPDATE_FREQUENCY")) ?? update.frequency ??
      USUAL_FREQUENCY,
    timeout: seconds("timeout", Deno.env.get("DOTFILER_UPDATE_TIMEOUT")) ?? update.timeout ?? 20,
    checksSelf: checkSelf ? !["false", "0"].includes(checkSelf) : update.check_self ?? true,
    problems,
  };
}

export function secondsFromNow(seconds: number): number {
  return Date.now() + seconds * 1000;
}
