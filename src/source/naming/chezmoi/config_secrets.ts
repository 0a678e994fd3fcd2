/**
 * Values that a config template takes from a password manager. The config has only a mark for each, and the manager is
 * asked when a file uses that data, so that the file is known to hold a secret.
 */
import { Failure } from "../../../system/errors.ts";
import type { Path } from "../../../system/path.ts";
import { ciphertextIn } from "../../ciphertext.ts";
import { mapStrings } from "../../manifest/vars.ts";

/** Letters and digits, which no quoting changes. */
const MARK = /dotfilersecret(\d+)x/g;

export class ConfigSecrets {
  readonly #references: string[] = [];

  readonly markFor = (reference: string): string => `dotfilersecret${this.#references.push(reference) - 1}x`;

  /** `text` is what the template has given. A mark that it has reworked could not be replaced. */
  requireMarksIn(text: string, file: Path): void {
    const kept = new Set(text.matchAll(MARK).map(([, index]) => Number(index)));
    const lost = this.#references.find((_, index) => !kept.has(index));
    if (lost === undefined) return;
    throw new Failure(
      `${file}: ${
        ciphertextIn(lost) ? "what it decrypts" : `the value at ${lost}`
      } does not go into the data as it is`,
      "look it up in the template of the file that needs it",
    );
  }

  isIn(data: unknown): boolean {
    let isFound = false;
    this.filledIn(data, () => {
      isFound = true;
      return "";
    });
    return isFound;
  }

  filledIn(data: unknown, secret: (reference: string) => string): unknown {
    if (this.#references.length === 0) return data;
    return mapStrings(data, (text) => text.replace(MARK, (_, index) => secret(this.#references[index]!)));
  }
}
