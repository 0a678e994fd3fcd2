/** Reading an identity file, of whichever kind. */
import { Decrypter, identityToRecipient } from "age-encryption";
import { type Disk, follow, nodeBehind } from "../../system/disk.ts";
import { Failure } from "../../system/errors.ts";
import { LIMITS } from "../../system/limits.ts";
import type { Path } from "../../system/path.ts";
import { readText } from "../../system/text.ts";
import { shellQuote } from "../../system/words.ts";
import { hasPassphrase, withoutArmor } from "./header.ts";
import { unlockOnce } from "./passphrase.ts";
import { parseRecipient } from "./recipient.ts";
import { parseSshKey, unlockSshKey, USUAL_CIPHER } from "./ssh_key.ts";

export type Identity =
  & {
    /** Empty if the file does not tell, as a plugin's need not. */
    readonly publicKeys: readonly string[];
  }
  & (
    | { readonly kind: "age"; readonly keys: readonly string[]; readonly pluginKeys: readonly string[] }
    /** `unlock` gives the key's text with no passphrase. */
    | { readonly kind: "ssh"; unlock(): Promise<string> }
  );

function damaged(file: Path): Failure {
  return new Failure(`the identity in ${file} is damaged`, "copy it here again");
}

function lockedInOtherWay(file: Path): Failure {
  return new Failure(
    `the SSH key ${file} has its passphrase in a form that dotfiler cannot read`,
    `to save the same key in today's form, run: ssh-keygen -p -f ${shellQuote(file)}`,
  );
}

function openSshIdentity(text: string, file: Path): Identity {
  const key = parseSshKey(text);
  if (key === undefined) throw damaged(file);
  const recipient = parseRecipient(`${key.type} ${key.publicPart.toBase64()}`);
  if (recipient === undefined) {
    throw new Failure(
      `${file} is an SSH key of the type ${key.type}, and age takes only ssh-ed25519 and ssh-rsa`,
      "name another key with dotfiler config set identity FILE, or run: dotfiler config unset identity",
    );
  }
  if (key.cipher !== "none" && key.cipher !== USUAL_CIPHER) throw lockedInOtherWay(file);
  const unlock = (): Promise<string> =>
    key.cipher === "none"
      ? Promise.resolve(text)
      : unlockOnce(file, (passphrase) => unlockSshKey(key, passphrase));
  return { kind: "ssh", publicKeys: [recipient.key], unlock };
}

/** The older format of SSH keys. As for `ssh`, the public key is in the file beside it. */
function pemIdentity(disk: Disk, text: string, file: Path): Identity {
  if (/^(-----BEGIN |Proc-Type: 4,)ENCRYPTED/m.test(text)) throw lockedInOtherWay(file);
  const recipient = parseRecipient(readText(disk, `${file}.pub` as Path)?.text ?? "");
  return { kind: "ssh", publicKeys: recipient ? [recipient.key] : [], unlock: () => Promise.resolve(text) };
}

async function ageIdentity(text: string, file: Path): Promise<Identity> {
  const keys = text.match(/(?<=^\s*)AGE-SECRET-KEY-[A-Z\d-]+/gm) ?? [];
  const pluginKeys = text.match(/(?<=^\s*)AGE-PLUGIN-\S+/gm) ?? [];
  if (keys.length + pluginKeys.length === 0) {
    throw new Failure(
      `${file} holds no age identity`,
      "it needs a line that starts with AGE-SECRET-KEY-, as age-keygen writes, or a plugin's identity, or a private SSH key",
    );
  }
  const derived = await Promise.all(keys.map(identityToRecipient)).catch(() => {
    throw damaged(file);
  });
  // Only the plugin can work out its public key, and by custom it leaves that in a comment.
  const noted = pluginKeys.length === 0 ? [] : text.match(/(?<=^\s*#.*\s)age1\S+/gm) ?? [];
  return { kind: "age", keys, pluginKeys, publicKeys: [...new Set([...derived, ...noted])] };
}

async function openWithPassphrase(bytes: Uint8Array, passphrase: string): Promise<string | undefined> {
  const decrypter = new Decrypter();
  decrypter.addPassphrase(passphrase);
  return await decrypter.decrypt(withoutArmor(bytes)!, "text").catch(() => undefined);
}

/** Undefined if there is no such file. One that `age -p` has encrypted tells nothing until its passphrase is given. */
export async function readIdentity(disk: Disk, file: Path): Promise<Identity | undefined> {
  const bytes = nodeBehind(disk, file).kind === "file" && disk.read(follow(disk, file), LIMITS.configBytes);
  const text = bytes && hasPassphrase(bytes)
    ? await unlockOnce(file, (passphrase) => openWithPassphrase(bytes, passphrase))
    : readText(disk, file)?.text;
  if (text === undefined) return undefined;
  if (text.includes("BEGIN OPENSSH PRIVATE KEY")) return openSshIdentity(text, file);
  if (/^-----BEGIN [A-Z ]*PRIVATE KEY/m.test(text)) return pemIdentity(disk, text, file);
  return await ageIdentity(text, file);
}
