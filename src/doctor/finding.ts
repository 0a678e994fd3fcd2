import type { Context } from "../manage/context.ts";
import type { Sources } from "../manage/wanted.ts";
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

export interface Patient {
  readonly context: Context;
  readonly draft: Draft;
  /** Undefined if the repos could not be read. */
  readonly sources?: Sources;
}
