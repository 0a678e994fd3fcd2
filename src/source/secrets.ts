/** age, compatible with the `age` program. No message from here holds a key or plaintext. */
import { armor, Decrypter, Encrypter, generateX25519Identity, identityToRecipient } from "age-encryption";
import type { Disk } from "../system/disk.ts";
import { Failure } from "../system/errors.ts";
import type { Path } from "../system/path.ts";
import { readText } from "../system/text.ts";

function identitiesIn(disk: Disk, file: Path): string[] | undefined {
  const text = readText(disk, file)?.text;
  const keys = text?.match(/(?<=^\s*)AGE-SECRET-KEY-[A-Z\d-]+/gm);
  if (text === undefined || keys) return keys ?? undefined;
  throw new Failure(
    `${file} holds no age identity`,
    "it needs a line that starts with AGE-SECRET-KEY-, as age-keygen writes",
  );
}

export async function decrypt(
  disk: Disk,
  identityFile: Path,
  ciphertext: Uint8Array,
  source: Path,
): Promise<Uint8Array> {
  const identities = identitiesIn(disk, identityFile);
  if (!identities) {
    throw new Failure(
      `cannot decrypt ${source}: this machine has no identity`,
      `copy yours to ${identityFile}`,
    );
  }
  try {
    const decrypter = new Decrypter();
    for (const identity of identities) decrypter.addIdentity(identity);
    const armored = new TextDecoder().decode(ciphertext.subarray(0, 64)).trimStart().startsWith(
      "-----BEGIN AGE",
    );
    return await decrypter.decrypt(armored ? armor.decode(new TextDecoder().decode(ciphertext)) : ciphertext);
  } catch {
    throw new Failure(
      `cannot decrypt ${source}: it is damaged, or was not encrypted to this machine's identity`,
      "add this machine's public key to the recipients, and encrypt the file again where it can be read",
    );
  }
}

export async function encrypt(
  recipients: readonly string[],
  plaintext: Uint8Array,
  repo: Path,
): Promise<Uint8Array> {
  const encrypter = new Encrypter();
  const where = `${repo}/dotfiler.toml: secrets.recipients`;
  if (recipients.length === 0) {
    throw new Failure(`${where}: there is nobody to encrypt to`, "add your public key, age1...");
  }
  recipients.forEach((recipient, index) => {
    try {
      encrypter.addRecipient(recipient);
    } catch {
      throw new Failure(
        `${where}: item ${index + 1} is not an age public key`,
        "it starts with age1; SSH keys and plugins need decode and encode",
      );
    }
  });
  return await encrypter.encrypt(plaintext);
}

/** The public key of this machine's identity, if it has one. */
export async function ownRecipient(disk: Disk, identityFile: Path): Promise<string | undefined> {
  const [identity] = identitiesIn(disk, identityFile) ?? [];
  try {
    return identity && await identityToRecipient(identity);
  } catch {
    throw new Failure(`the identity in ${identityFile} is damaged`, "copy it here again");
  }
}

/** The text of a new identity file, as `age-keygen` would write it. */
export async function newIdentity(): Promise<string> {
  const identity = await generateX25519Identity();
  return `# public key: ${await identityToRecipient(identity)}\n${identity}\n`;
}
