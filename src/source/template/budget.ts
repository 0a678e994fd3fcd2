/**
 * What one template may use, with all that it includes and the vars that it needs. Sizes are checked before a value
 * is made. Time and memory are looked at as the work goes on, for templates that run away with values of any size.
 */
import { LIMITS, MIB } from "../../system/limits.ts";
import { TemplateError } from "./dialect.ts";

const RUNAWAY_HINT = `a template may give at most ${LIMITS.templateBytes / MIB} MiB: ` +
  "look for a loop, a macro or a repetition that runs away, or split the template";

export class OverLimit extends TemplateError {
  constructor(message: string, hint = RUNAWAY_HINT) {
    super(message, undefined, hint);
  }
}

/** A step is about one part of an expression. */
const STEPS_BETWEEN_LOOKS = 2000;
const CHARACTERS_IN_A_STEP = 32;

/** Asking for the size of the heap is slow. */
const MS_BETWEEN_MEMORY_LOOKS = 4;

/** A longer time between two looks means that the process was stopped, as by Ctrl-Z. */
const LONGEST_GAP_MS = 1500;

class Budget {
  #steps = 0;
  #lastLook = performance.now();
  #usedMs = 0;
  #nextMemoryLook = MS_BETWEEN_MEMORY_LOOKS;
  /** The smallest heap seen. What came before this template is not its doing. */
  #heapAtStart = Infinity;

  spend(steps: number): void {
    this.#steps += steps;
    if (this.#steps >= STEPS_BETWEEN_LOOKS) this.#look();
  }

  #look(): void {
    const now = performance.now();
    this.#usedMs += Math.min(now - this.#lastLook, LONGEST_GAP_MS);
    this.#lastLook = now;
    this.#steps = 0;
    if (this.#usedMs > LIMITS.templateSeconds * 1000) {
      throw new OverLimit(`it runs past the limit of ${LIMITS.templateSeconds} seconds`);
    }
    if (this.#usedMs < this.#nextMemoryLook) return;
    this.#nextMemoryLook = this.#usedMs + MS_BETWEEN_MEMORY_LOOKS;
    const { heapUsed } = Deno.memoryUsage();
    this.#heapAtStart = Math.min(this.#heapAtStart, heapUsed);
    if (heapUsed - this.#heapAtStart > LIMITS.templateMemoryBytes) {
      throw new OverLimit(
        `it needs more than the limit of ${LIMITS.templateMemoryBytes / MIB} MiB of memory`,
      );
    }
  }

  exempt<T>(work: () => T): T {
    const start = performance.now();
    const result = work();
    this.#lastLook += performance.now() - start;
    return result;
  }
}

/** Rendering never awaits, so there is at most one. */
let current: Budget | undefined;

/** A template that is rendered for another one, as a var is, shares that one's budget. */
export function withBudget<T>(work: (isOutermost: boolean) => T): T {
  if (current) return work(false);
  current = new Budget();
  try {
    return work(true);
  } finally {
    current = undefined;
  }
}

/** The time that a command takes is not the template's. */
export function outsideBudget<T>(work: () => T): T {
  return current ? current.exempt(work) : work();
}

export function spend(steps: number): void {
  current?.spend(steps);
}

export function checkBytes(bytes: number): void {
  if (bytes <= LIMITS.templateBytes) return;
  throw new OverLimit(`it gives more than the limit of ${LIMITS.templateBytes / MIB} MiB`);
}

/** For a text that is about to be made, or read. No character takes less than a byte. */
export function spendOnText(length: number): void {
  checkBytes(length);
  spend(1 + Math.floor(length / CHARACTERS_IN_A_STEP));
}

/** The library reads a tag in one go, with many bytes for each character. */
export function spendOnTag(length: number): void {
  spend(1 + length);
  if (length <= LIMITS.templateTagCharacters) return;
  throw new OverLimit(
    `a tag is longer than the limit of ${LIMITS.templateTagCharacters.toLocaleString("en-US")} characters`,
    "put long text outside the tags",
  );
}

export function checkItems(count: number): void {
  if (count <= LIMITS.templateItems) return;
  throw new OverLimit(
    `it makes a list of more than the limit of ${LIMITS.templateItems.toLocaleString("en-US")} items`,
  );
}
