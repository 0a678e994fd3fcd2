/** age, compatible with the `age` program. No message from here holds a private key or plaintext. */
import { armor, Decrypter, Encrypter, generateX25519Identity, identityToRecipient } from "age-encryption";
import { utf8 } from "../system/bytes.ts";
import type { Disk } from "../system/disk.ts";
import { Failure } from "../system/errors.ts";
import type { Path } from "../system/path.ts";
import { isArmored, stanzasOf, withoutArmor } from "./age/header.ts";
import { type Identity, readIdentity } from "./age/identity.ts";
import { decryptWithProgram, encryptWithProgram } from "./age/program.ts";
import { currentCaller, Locked } from "./age/prompts.ts";
import { parseRecipient, type Recipient, withoutRepeats } from "./age/recipient.ts";

export const HOW_TO_JOIN = "run: dotfiler secrets key; on a machine that reads the secrets, " +
  "give that key to dotfiler secrets allow; then sync there, and here";

/** The file is at fault, or was not meant for this machine: the identity itself works. */
export class WillNotOpen extends Failure {}

/** Undefined if the identity does not open the file. */
async function openWith(identity: Identity, file: Uint8Array): Promise<Uint8Array | undefined> {
  if (identity.kind === "ssh") {
    const own = parseRecipient(identity.publicKeys[0] ?? "");
    // The header tells that the passphrase would be of no use.
    if (own?.kind === "ssh" && !stanzasOf(file)?.some(({ tag }) => tag === own.tag)) return undefined;
    return await decryptWithProgram(await identity.unlock(), file);
  }
  const decrypter = new Decrypter();
  for (const key of identity.keys) decrypter.addIdentity(key);
  const plaintext = await decrypter.decrypt(file).catch(() => undefined);
  if (plaintext || identity.pluginKeys.length === 0) return plaintext;
  const caller = currentCaller();
  if (caller === undefined) {
    throw new Locked(
      "the identity's plugin may ask for a PIN or a touch, so it is not started here",
      "run: dotfiler setup -u",
    );
  }
  caller.beforePrompt();
  return await decryptWithProgram(identity.pluginKeys.join("\n"), file);
}

export async function decrypt(
  disk: Disk,
  identityFile: Path,
  ciphertext: Uint8Array,
  source: string,
): Promise<Uint8Array> {
  try {
    const identity = await readIdentity(disk, identityFile);
    if (!identity) {
      throw new Failure("this machine has no identity", `copy yours to ${identityFile}, or ${HOW_TO_JOIN}`);
    }
    const file = withoutArmor(ciphertext);
    if (!file) {
      throw new WillNotOpen(
        "it is damaged, or is no age file",
        "get a good version from git's history; if it is no secret, give it another ending",
      );
    }
    const plaintext = await openWith(identity, file);
    if (plaintext) return plaintext;
    throw new WillNotOpen("it is damaged, or was not encrypted to this machine's identity", HOW_TO_JOIN);
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    const Kind = [Locked, WillNotOpen].find((kind) => error instanceof kind) ?? Failure;
    throw new Kind(`cannot decrypt ${source}: ${error.message}`, error.hint);
  }
}

function needsProgram({ kind }: Recipient): boolean {
  return kind === "ssh" || kind === "plugin";
}

/** Whether it has the form of a public key, and for age's own keys the right checksum. */
export function isRecipient(text: string): boolean {
  const recipient = parseRecipient(text);
  try {
    if (recipient && !needsProgram(recipient)) new Encrypter().addRecipient(recipient.key);
    return recipient !== undefined;
  } catch {
    return false;
  }
}

/** The result is armored if the file that it `replaces` is. */
export async function encrypt(
  recipients: readonly string[],
  plaintext: Uint8Array,
  repo: Path,
  replaces?: Uint8Array,
): Promise<Uint8Array> {
  const where = `${repo}/dotfiler.toml: secrets.recipients`;
  if (recipients.length === 0) {
    throw new Failure(
      `${where}: there is nobody to encrypt to`,
      'run: dotfiler secrets allow "$(dotfiler secrets key)"',
    );
  }
  const bad = recipients.findIndex((text) => !isRecipient(text));
  if (bad >= 0) {
    throw new Failure(
      `${where}: item ${bad + 1} is not an age public key`,
      "mend or remove it there; a key starts with age1, ssh-ed25519 or ssh-rsa",
    );
  }
  const parsed = withoutRepeats(recipients).map((text) => parseRecipient(text)!);
  const keys = parsed.map(({ key }) => key);
  const file = await (parsed.some(needsProgram) ? encryptWithProgram : encryptWithLibrary)(keys, plaintext);
  return replaces && isArmored(replaces) ? utf8(armor.encode(file)) : file;
}

function encryptWithLibrary(keys: readonly string[], plaintext: Uint8Array): Promise<Uint8Array> {
  const encrypter = new Encrypter();
  for (const key of keys) encrypter.addRecipient(key);
  return encrypter.encrypt(plaintext);
}

/** The public keys of this machine's identity, as far as its file tells them. Undefined if it has none. */
export async function ownKeys(disk: Disk, identityFile: Path): Promise<readonly string[] | undefined> {
  return (await readIdentity(disk, identityFile))?.publicKeys;
}

/** The text of a new identity file, as `age-keygen` would write it. */
export async function newIdentity(): Promise<string> {
  const identity = await generateX25519Identity();
  return `# public key: ${await identityToRecipient(identity)}\n${identity}\n`;
}
