// The model of the shared vars: each value that someone typed, and whether it is still owed to the other machines.
// A value, such as value-colour-12, appears nowhere else.

export const VARS = ["colour", "font"];

export const firstValue = (name) => `value-${name}-first`;

/** The value that a manifest or a rendered file has for a var. */
export const valueIn = (text, name) => new RegExp(`value-${name}-\\w+`).exec(text)?.[0];

export class Values {
  #values = new Map(VARS.map((name) => [firstValue(name), { text: firstValue(name), name, owed: true }]));

  writeInManifest(name, text, old) {
    this.forfeit(old);
    this.#values.set(text, { text, name, owed: true });
  }

  /** The value waits in the rendered file for a yes. Until then, the manifest's is owed too. */
  writeInHome(writer, name, text, old, inManifest) {
    const earlier = this.#values.get(old);
    this.giveUp(writer, old, inManifest);
    const startedFrom = earlier.isWaiting ? earlier.startedFrom : old;
    this.#values.set(text, { text, name, owed: true, writer, startedFrom, isWaiting: true });
  }

  /** Someone gave this up on purpose. It may still arrive, but need not. */
  forfeit(text) {
    this.#values.get(text).owed = false;
  }

  /** `writer` said yes to a file's edits. A value that was only rendered there is none of them. */
  sayYes(writer, inHome, inManifest) {
    const value = this.#values.get(inHome);
    if (value.writer !== writer || inHome === inManifest) return;
    value.isWaiting = false;
    this.forfeit(inManifest);
  }

  /** `writer` lets something else replace what a file shows. */
  giveUp(writer, inHome, inManifest) {
    if (this.#values.get(inHome).writer === writer && inHome !== inManifest) this.forfeit(inHome);
  }

  waitingOn(writer) {
    return [...this.#values.values()].filter((value) => value.isWaiting && value.writer === writer);
  }

  get owed() {
    return [...this.#values.values()].filter(({ owed }) => owed);
  }
}
