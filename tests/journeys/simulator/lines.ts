// The model: every line that someone wrote, and whether dotfiler still owes it to the other machines.
import { fileOf } from "./text.ts";

export class Lines {
  #lines = new Map();
  #edits = [];

  /** `homeOnly`: it was written to a file that is not the repo's own, so it has to be ingested first. */
  write(token, { slot, writer, homeOnly = false, secret = false }) {
    const file = fileOf(token);
    // The line that a file starts with is no edit.
    if (this.#lines.values().some((line) => line.file === file)) this.#edits.push({ file, slot });
    this.#lines.set(token, { token, file, slot, writer, homeOnly, secret, owed: true });
  }

  delete(token) {
    const { file, slot } = this.#lines.get(token);
    this.#edits.push({ file, slot });
    this.forfeit([token]);
  }

  /** Someone gave these up on purpose. They may still arrive, but need not. */
  forfeit(tokens) {
    for (const token of tokens) this.#lines.get(token).owed = false;
  }

  /** A choice did not take effect, so what it gave up is owed again. */
  reinstate(lines) {
    for (const line of lines) line.owed = true;
  }

  /** Someone chose one version of a whole file over another. */
  chooseFile(chosen, rejected) {
    this.forfeit(rejected.filter((token) => !chosen.includes(token)));
  }

  /** Someone chose a side for the lines that clash. A slot that was edited only once cannot clash. */
  chooseLines(chosen, rejected) {
    this.chooseFile(chosen, rejected.filter((token) => this.#editsBeside(token) > 1));
  }

  #editsBeside(token) {
    const { file, slot } = this.#lines.get(token);
    return this.#edits.filter((edit) => edit.file === file && edit.slot === slot).length;
  }

  /** The slots of a file that have been edited. */
  usedSlots(file) {
    return this.#edits.filter((edit) => edit.file === file).map(({ slot }) => slot);
  }

  get lastEdited() {
    return this.#edits.at(-1)?.file;
  }

  slotOf(token) {
    return this.#lines.get(token).slot;
  }

  /** These were plain, and became secret when `encrypter` encrypted their file. */
  makeSecret(tokens, encrypter) {
    for (const token of tokens) Object.assign(this.#lines.get(token), { secret: true, encrypter });
  }

  makePublic(tokens) {
    for (const token of tokens) this.#lines.get(token).secret = false;
  }

  get owed() {
    return [...this.#lines.values()].filter(({ owed }) => owed);
  }

  get secrets() {
    return [...this.#lines.values()].filter(({ secret }) => secret);
  }
}
