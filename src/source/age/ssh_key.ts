/** A private key in OpenSSH's format. Its public half can be read without the passphrase. */
import { utf8 } from "../../system/bytes.ts";
import { bcryptPbkdf } from "./bcrypt_pbkdf.ts";
import { wireField, wireNumber, WireReader } from "./ssh_wire.ts";

const MAGIC = utf8("openssh-key-v1\0");
const [BEGIN, END] = ["BEGIN", "END"].map((word) => `-----${word} OPENSSH PRIVATE KEY-----`);

/** What `ssh-keygen` uses for a key with a passphrase. */
export const USUAL_CIPHER = "aes256-ctr";

export interface SshKey {
  readonly type: string;
  /** `none` for a key with no passphrase. */
  readonly cipher: string;
  readonly salt: Uint8Array;
  readonly rounds: number;
  readonly publicPart: Uint8Array;
  readonly privatePart: Uint8Array;
}

/** Undefined if it is damaged. */
export function parseSshKey(text: string): SshKey | undefined {
  try {
    const reader = new WireReader(Uint8Array.fromBase64(text.split(BEGIN!)[1]!.split(END!)[0]!));
    reader.take(MAGIC.length);
    const [cipher, derivation, options] = [reader.text(), reader.text(), new WireReader(reader.field())];
    const [salt, rounds] = derivation === "bcrypt"
      ? [options.field(), options.number()]
      : [new Uint8Array(), 0];
    if (reader.number() !== 1) return undefined;
    const [publicPart, privatePart] = [reader.field(), reader.field()];
    return { type: new WireReader(publicPart).text(), cipher, salt, rounds, publicPart, privatePart };
  } catch {
    return undefined;
  }
}

/** The text of the same key with no passphrase. Undefined if the passphrase is wrong. */
export async function unlockSshKey(key: SshKey, passphrase: string): Promise<string | undefined> {
  const derived = bcryptPbkdf(passphrase, key.salt, key.rounds, 48);
  const privatePart = new Uint8Array(
    await crypto.subtle.decrypt(
      { name: "AES-CTR", counter: derived.slice(32), length: 128 },
      await crypto.subtle.importKey("raw", derived.slice(0, 32), "AES-CTR", false, ["decrypt"]),
      key.privatePart.slice(),
    ),
  );
  // It starts with one random number, twice.
  const reader = new WireReader(privatePart);
  if (reader.number() !== reader.number()) return undefined;
  const bytes = Uint8Array.from([
    ...MAGIC,
    ...["none", "none", ""].map(utf8).flatMap(wireField),
    ...wireNumber(1),
    ...wireField(key.publicPart),
    ...wireField(privatePart),
  ]);
  return [BEGIN, ...bytes.toBase64().match(/.{1,70}/g)!, END, ""].join("\n");
}
