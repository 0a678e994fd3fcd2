/**
 * How OpenSSH makes a key from a passphrase. `age` would ask for the passphrase once for each file, and `ssh-keygen`
 * can unlock a key only into a file, so this step is done here.
 */
import { sha512 } from "@noble/hashes/sha2";
import { utf8 } from "../../system/bytes.ts";
import { wireNumber } from "./ssh_wire.ts";

/** Blowfish's state is 18 subkeys, and then four boxes of 256 words. */
const SUBKEYS = 18;
const STATE_WORDS = SUBKEYS + 4 * 256;
const HASH_BYTES = 32;

/** Blowfish starts from the fraction of pi, which Machin's formula gives. */
function initialState(): Int32Array {
  const bits = BigInt(STATE_WORDS * 32 + 64);
  const arctanOfInverse = (x: bigint): bigint => {
    let sum = 0n;
    for (let power = (1n << bits) / x, n = 1n; power !== 0n; power /= -x * x, n += 2n) sum += power / n;
    return sum;
  };
  const pi = 16n * arctanOfInverse(5n) - 4n * arctanOfInverse(239n);
  return Int32Array.from(
    { length: STATE_WORDS },
    (_, index) => Number(BigInt.asIntN(32, pi >> (bits - BigInt(32 * (index + 1))))),
  );
}

function wordsOf(bytes: Uint8Array): Int32Array {
  const view = new DataView(bytes.buffer, bytes.byteOffset);
  return Int32Array.from({ length: bytes.length / 4 }, (_, index) => view.getInt32(index * 4));
}

/** Encrypts the two words of `block` that start at `at`. */
function encipher(state: Int32Array, block: Int32Array, at: number): void {
  let left = block[at]! ^ state[0]!;
  let right = block[at + 1]!;
  for (let round = 1; round <= 16; round++) {
    const sum = (state[SUBKEYS + (left >>> 24)]! + state[SUBKEYS + 256 + ((left >>> 16) & 255)]!) | 0;
    const mixed = (sum ^ state[SUBKEYS + 512 + ((left >>> 8) & 255)]!) + state[SUBKEYS + 768 + (left & 255)]!;
    const next = right ^ mixed ^ state[round]!;
    right = left;
    left = next;
  }
  block[at] = right ^ state[17]!;
  block[at + 1] = left;
}

function expand(state: Int32Array, key: Int32Array, salt?: Int32Array): void {
  for (let i = 0; i < SUBKEYS; i++) state[i]! ^= key[i % key.length]!;
  const block = new Int32Array(2);
  for (let i = 0; i < STATE_WORDS; i += 2) {
    if (salt) {
      block[0]! ^= salt[i % salt.length]!;
      block[1]! ^= salt[(i + 1) % salt.length]!;
    }
    encipher(state, block, 0);
    state[i] = block[0]!;
    state[i + 1] = block[1]!;
  }
}

function bcryptHash(initial: Int32Array, key: Int32Array, salt: Int32Array): Uint8Array {
  const state = initial.slice();
  expand(state, key, salt);
  for (let i = 0; i < 64; i++) {
    expand(state, salt);
    expand(state, key);
  }
  const text = wordsOf(utf8("OxychromaticBlowfishSwatDynamite"));
  for (let i = 0; i < 64; i++) {
    for (let at = 0; at < text.length; at += 2) encipher(state, text, at);
  }
  const hash = new DataView(new ArrayBuffer(HASH_BYTES));
  text.forEach((word, index) => hash.setInt32(index * 4, word, true));
  return new Uint8Array(hash.buffer);
}

export function bcryptPbkdf(
  passphrase: string,
  salt: Uint8Array,
  rounds: number,
  length: number,
): Uint8Array {
  const initial = initialState();
  const key = wordsOf(sha512(utf8(passphrase)));
  const blocks = Math.ceil(length / HASH_BYTES);
  const result = new Uint8Array(blocks * HASH_BYTES);
  for (let block = 0; block < blocks; block++) {
    let hash: Uint8Array = Uint8Array.from([...salt, ...wireNumber(block + 1)]);
    for (let round = 0; round < rounds; round++) {
      hash = bcryptHash(initial, key, wordsOf(sha512(hash)));
      // The blocks are interleaved, byte by byte.
      hash.forEach((byte, index) => result[index * blocks + block]! ^= byte);
    }
  }
  return result.slice(0, length);
}
