/** A promise that dotfiler did not keep. Shrinking keeps only the sequences that break the same `promise`. */
export class Broken extends Error {
  constructor(promise, details) {
    super(`${promise}\n${details}`.trimEnd());
    this.promise = promise;
  }
}
