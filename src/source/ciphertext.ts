/** A reference that carries a secret itself, encrypted, where others name an entry of a password manager. */
import type { Path } from "../system/path.ts";

export interface Ciphertext {
  readonly bytes: Uint8Array;
  /** The key that opens it, on a machine that has no identity of dotfiler's. */
  readonly identity?: Path;
}

export function looksEncrypted(bytes: Uint8Array): boolean {
  return /^age-encryption\.org\/|-----BEGIN (AGE ENCRYPTED FILE|PGP MESSAGE)-----/.test(
    new TextDecoder().decode(bytes),
  );
}

export function referenceTo({ bytes, identity }: Ciphertext): string {
  return `ciphertext:${bytes.toHex()}#${identity ?? ""}`;
}

/** Undefined for any other reference. */
export function ciphertextIn(reference: string): Ciphertext | undefined {
  const [, hex, identity] = /^ciphertext:([\da-f]*)#(\/.*)?$/s.exec(reference) ?? [];
  if (hex === undefined || hex.length % 2 === 1) return undefined;
  return { bytes: Uint8Array.fromHex(hex), identity: identity as Path | undefined };
}
