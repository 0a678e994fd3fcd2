/** What became of a run's packages, clones and steps, for its summary. Nothing is counted before it has happened. */

/** In the words and the order of the summary. */
export const OUTCOMES = [
  "installed",
  "reinstalled",
  "cloned",
  "pulled",
  "run",
  "already there",
  "skipped",
  "not installed",
  "not reinstalled",
] as const;

export type Outcome = typeof OUTCOMES[number];

export class Tally {
  readonly #subjects = new Map<Outcome, Set<string>>();

  add(outcome: Outcome, subject: string): void {
    this.#subjects.getOrInsert(outcome, new Set()).add(subject);
  }

  count(outcome: Outcome): number {
    return this.#subjects.get(outcome)?.size ?? 0;
  }

  /** As lines, in which a helper's process hands its tally to the run's. */
  toLines(): string {
    return [...this.#subjects].flatMap(([outcome, subjects]) =>
      [...subjects].map((subject) => `${JSON.stringify([outcome, subject])}\n`)
    ).join("");
  }

  addLines(lines: string): void {
    for (const line of lines.split("\n").filter(Boolean)) {
      const [outcome, subject]: [Outcome, string] = JSON.parse(line);
      this.add(outcome, subject);
    }
  }
}
