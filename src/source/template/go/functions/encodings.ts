/** Encodings and hashes. */
import { sha1 } from "@noble/hashes/legacy";
import { sha256, sha512 } from "@noble/hashes/sha2";
import { utf8 } from "../../../../system/bytes.ts";
import { replaceMatches } from "../../jinja/text_builder.ts";
import { Binary, textFromBytes, type Value } from "../values.ts";
import { type Functions, string, takes } from "./function.ts";

const BASE_32 = "ABCDEFGHIJKLMNOPQRSTUVWXYZ234567";

function bytes(value: Value): Uint8Array {
  return value instanceof Binary ? value.bytes : utf8(string(value));
}

/** Five bytes make eight characters. */
function toBase32(data: Uint8Array): string {
  return replaceMatches(data.toHex(), /.{1,10}/g, ([group]) => {
    const digits = parseInt(group.padEnd(10, "0"), 16).toString(32).padStart(8, "0");
    const used = [...digits.slice(0, Math.ceil(group.length * 4 / 5))];
    return used.map((digit) => BASE_32[parseInt(digit, 32)]).join("").padEnd(8, "=");
  });
}

function fromBase32(text: string): Uint8Array {
  if (!/^[A-Z2-7]*={0,6}$/.test(text) || text.length % 8 !== 0) throw new Error("this is not base 32");
  return Uint8Array.fromHex(replaceMatches(text.replaceAll("=", ""), /.{1,8}/g, ([group]) => {
    const value = [...group.padEnd(8, "A")].reduce((sum, digit) => sum * 32 + BASE_32.indexOf(digit), 0);
    return value.toString(16).padStart(10, "0").slice(0, Math.floor(group.length * 5 / 8) * 2);
  }));
}

function adler32(data: Uint8Array): string {
  let [low, high] = [1, 0];
  for (const byte of data) {
    low = (low + byte) % 65521;
    high = (high + low) % 65521;
  }
  return String(high * 65536 + low);
}

export const ENCODINGS: Functions = {
  b64enc: takes([bytes], (data) => data.toBase64()),
  b64dec: takes([string], (text) => textFromBytes(Uint8Array.fromBase64(text))),
  b32enc: takes([bytes], toBase32),
  b32dec: takes([string], (text) => textFromBytes(fromBase32(text))),
  hexEncode: takes([bytes], (data) => data.toHex()),
  hexDecode: takes([string], (text) => textFromBytes(Uint8Array.fromHex(text))),
  sha1sum: takes([bytes], (data) => sha1(data).toHex()),
  sha256sum: takes([bytes], (data) => sha256(data).toHex()),
  sha512sum: takes([bytes], (data) => sha512(data).toHex()),
  adler32sum: takes([bytes], adler32),
};
