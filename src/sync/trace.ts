import type { Notice } from "../source/entry.ts";

/** Where a check, or the work on components, says what it is doing. */
export interface Trace {
  /** For `--verbose`. */
  readonly progress: (text: string) => void;
  /** For `--debug` alone. */
  readonly debug: (text: string) => void;
  /** Something has failed, and the rest goes on. */
  readonly problem: (notice: Notice) => void;
}
