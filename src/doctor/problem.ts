import type { Context } from "../manage/context.ts";
import type { WantedWithLayouts } from "../manage/read_repos.ts";
import type { Draft } from "../plan/draft.ts";

export interface Problem {
  readonly level: "error" | "warning";
  readonly message: string;
  readonly remedy: string;
}

export function error(message: string, remedy: string): Problem {
  return { level: "error", message, remedy };
}

export function warning(message: string, remedy: string): Problem {
  return { level: "warning", message, remedy };
}

export interface CheckInput {
  readonly context: Context;
  readonly draft: Draft;
  /** Undefined if the repos could not be read. */
  readonly sources?: WantedWithLayouts;
}
