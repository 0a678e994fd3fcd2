/** The encoding inside SSH keys: 32-bit numbers, and fields that start with their length. */

export class WireReader {
  #at = 0;

  constructor(private readonly bytes: Uint8Array) {}

  /** Like the other methods, it throws a RangeError if the bytes end too soon. */
  take(length: number): Uint8Array {
    if (this.#at + length > this.bytes.length) throw new RangeError("the key is cut short");
    this.#at += length;
    return this.bytes.slice(this.#at - length, this.#at);
  }

  number(): number {
    return new DataView(this.take(4).buffer).getUint32(0);
  }

  field(): Uint8Array {
    return this.take(this.number());
  }

  text(): string {
    return new TextDecoder().decode(this.field());
  }
}

export function wireNumber(value: number): number[] {
  return [value >>> 24, (value >>> 16) & 255, (value >>> 8) & 255, value & 255];
}

export function wireField(bytes: Uint8Array): number[] {
  return [...wireNumber(bytes.length), ...bytes];
}
