/**
 * `secret()` in templates. A render asks no password manager: it gives a mask for each value that is not known yet, and
 * says which those were. A command that needs the file then asks, and renders again.
 */
import { digestOf, utf8 } from "../../system/bytes.ts";
import { Failure } from "../../system/errors.ts";
import type { Path } from "../../system/path.ts";
import type { SourceCache } from "../cache.ts";
import type { UnavailableForm } from "../entry.ts";
import { isLongEnough, looksRandom } from "../secret_clues.ts";

const MASK = "\uFFFC";

export type Rendered =
  /** `values` are those that it took from password managers. */
  | { readonly kind: "text"; readonly text: string; readonly values: readonly string[] }
  | UnavailableForm;

export class VaultUse {
  /** That of each call so far. */
  readonly #references: string[] = [];
  #masksAll = false;

  constructor(private readonly answers: SourceCache["vaultAnswers"]) {}

  /** By this a caller can tell whether some work has used a secret. */
  get calls(): number {
    return this.#references.length;
  }

  /** The function that templates call. */
  readonly secret = (reference: unknown): string => {
    if (typeof reference !== "string") throw new Error('secret takes a reference, such as "pass:work/token"');
    this.#references.push(reference);
    const answer = this.answers.get(reference);
    return typeof answer === "string" && !this.#masksAll ? answer : `${MASK}${reference}${MASK}`;
  };

  /** The output with a mask for every value. Undefined if the template cannot do with those. */
  masked(render: () => string): string | undefined {
    const before = this.calls;
    this.#masksAll = true;
    try {
      return render();
    } catch (error) {
      if (this.calls === before || !(error instanceof Failure)) throw error;
      return undefined;
    } finally {
      this.#masksAll = false;
    }
  }

  render(source: Path, render: () => string): Rendered {
    const before = this.calls;
    let output: string | Failure;
    try {
      output = render();
    } catch (error) {
      if (this.calls === before || !(error instanceof Failure)) throw error;
      output = error;
    }
    const references = [...new Set(this.#references.slice(before))];
    const answers = references.map((reference) => this.answers.get(reference));
    const refusal = answers.find((answer) => answer instanceof Failure);
    if (refusal) {
      return {
        kind: "unavailable",
        message: `cannot fill in ${source}: ${refusal.message}`,
        hint: refusal.hint,
        failed: true,
        mayWorkLater: true,
      };
    }
    // A reference that was made from a mask is known only in the next round.
    const unknown = references.filter((reference) =>
      !this.answers.has(reference) && !reference.includes(MASK)
    );
    if (unknown.length > 0) {
      const digest = typeof output === "string" ? digestOf({ bytes: utf8(output) }) : undefined;
      return {
        kind: "unavailable",
        message: `${source} takes a value from a password manager, which has not been asked`,
        hint: "run: dotfiler setup -u",
        failed: false,
        needs: { kind: "secrets", references: unknown, digest },
      };
    }
    if (typeof output === "string") return { kind: "text", text: output, values: answers as string[] };
    // An error may quote a value, so the one that is told comes from a render with masks.
    throw this.#errorWithMasks(render) ??
      new Failure(
        `${source}: it fails with the value that a password manager gave`,
        "check what it does with that value",
      );
  }

  #errorWithMasks(render: () => string): Failure | undefined {
    let found: Failure | undefined;
    this.masked(() => {
      try {
        return render();
      } catch (error) {
        if (error instanceof Failure) found = error;
        throw error;
      }
    });
    return found;
  }
}

function wordsIn(text: string): Set<string> {
  return new Set(text.match(/[\p{L}\p{N}+/_%-]+/gu));
}

function linesIn(values: readonly string[]): string[] {
  return values.flatMap((value) => value.split("\n")).map((line) => line.trim()).filter(Boolean);
}

function wordsMadeOf(values: readonly string[], text: string, masked: string | undefined): Set<string> {
  // A template that parses a value cannot do with a mask. What it has picked out of the value counts then.
  return masked === undefined
    ? wordsIn(text).intersection(wordsIn(values.join("\n")))
    : wordsIn(text).difference(wordsIn(masked));
}

/** What `text` has where `masked` has masks. A mask with nothing else on its line could stand for any line, and gives none. */
export function valuesBehindMasks(text: string, masked: string | undefined): string[] {
  return (masked ?? "").split("\n").flatMap((line) => {
    const around = line.split(MASK).filter((_, index) => index % 2 === 0);
    if (around.length === 1 || around.join("").trim() === "") return [];
    const pattern = new RegExp(`^${around.map(RegExp.escape).join("(.+)")}$`, "m");
    return pattern.exec(text)?.slice(1) ?? [];
  });
}

/** What must not reach the repo from a rendered text: the values, and the words that filters have made of them. */
export function hiddenWords(values: readonly string[], text: string, masked: string | undefined): string[] {
  return [...linesIn(values), ...wordsMadeOf(values, text, masked)];
}

/**
 * By these, what a template has picked out of a value or made of it is known in any other file. A word that might be
 * a common one counts only with the rest of its line.
 */
export function cluesInOutput(
  values: readonly string[],
  template: string,
  text: string,
  masked: string | undefined,
): string[] {
  // The lines of a value are judged with that value.
  const valueLines = new Set(linesIn(values));
  const lines = linesIn([values.reduce((rest, value) => rest.replaceAll(value.trim(), ""), text)])
    .filter((line) => !valueLines.has(line));
  const rest = lines.join("\n");
  const unwritten = (words: Set<string>): string[] =>
    [...words.difference(wordsIn(template))].filter(isLongEnough);
  const made = new Set(unwritten(wordsMadeOf(values, rest, masked)));
  // With no masked output to compare, any word may have been made of a value, as by encoding it.
  const suspects = masked === undefined ? unwritten(wordsIn(rest)) : [...made];
  return [...suspects.filter(looksRandom), ...lines.filter((line) => !wordsIn(line).isDisjointFrom(made))];
}
