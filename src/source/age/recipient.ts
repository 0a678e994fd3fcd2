/** The public keys that a secret can be encrypted to. */
import { sha256 } from "@noble/hashes/sha2";
import { WireReader } from "./ssh_wire.ts";

export type Recipient =
  & {
    /** Without an SSH key's comment: what two spellings of one key have in common. */
    readonly key: string;
  }
  & (
    /** `library` is one of age's newer kinds, such as a post-quantum key. */
    | { readonly kind: "x25519" | "library" | "plugin" }
    /** A header names an SSH key by its tag. */
    | { readonly kind: "ssh"; readonly tag: string }
  );

function sshRecipient(type: string, encoded: string): Recipient | undefined {
  try {
    const bytes = Uint8Array.fromBase64(encoded);
    const reader = new WireReader(bytes);
    if (reader.text() !== type) return undefined;
    // An Ed25519 key is one field, and an RSA key two. One that was copied in part ends too soon.
    reader.field();
    if (type === "ssh-rsa") reader.field();
    const tag = sha256(bytes).slice(0, 4).toBase64({ omitPadding: true });
    return { kind: "ssh", key: `${type} ${bytes.toBase64()}`, tag };
  } catch {
    return undefined;
  }
}

/** By its shape alone: an age key's checksum is checked when something is encrypted to it. */
export function parseRecipient(text: string): Recipient | undefined {
  const key = text.trim();
  const [type, encoded = ""] = key.split(/\s+/);
  if (type === "ssh-ed25519" || type === "ssh-rsa") return sshRecipient(type, encoded);
  if (/^age1[02-9a-z]{58}$/.test(key)) return { kind: "x25519", key };
  const name = /^age1([a-z\d._+-]+)1[02-9a-z]{6,}$/.exec(key)?.[1];
  if (name === undefined) return undefined;
  return { kind: ["pq", "tag", "tagpq"].includes(name) ? "library" : "plugin", key };
}

function keyOf(text: string): string {
  return parseRecipient(text)?.key ?? text;
}

export function hasKey(keys: readonly string[], key: string): boolean {
  return keys.some((other) => keyOf(other) === keyOf(key));
}

export function sameKeys(a: readonly string[], b: readonly string[]): boolean {
  return a.every((key) => hasKey(b, key)) && b.every((key) => hasKey(a, key));
}

export function withoutRepeats(keys: readonly string[]): string[] {
  return keys.filter((key, index) => !hasKey(keys.slice(0, index), key));
}
