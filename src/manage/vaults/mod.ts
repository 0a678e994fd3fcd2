/** Turns references such as `pass:work/token` into values, by asking the password managers. */
import { ciphertextIn } from "../../source/ciphertext.ts";
import { UNNAMED_SECRET } from "../../source/template/dialect.ts";
import { DependsOnMachine, Failure } from "../../system/errors.ts";
import { bitwarden, bitwardenAttachments } from "./bitwarden.ts";
import { gopass } from "./gopass.ts";
import { keepassxc } from "./keepassxc.ts";
import { macosKeychain } from "./macos_keychain.ts";
import { onePassword, onePasswordDocuments } from "./one_password.ts";
import { pass } from "./pass.ts";
import { secretService } from "./secret_service.ts";
import { requireInstalled, Unavailable, type Vault, type VaultOptions } from "./vault.ts";

export type { VaultOptions };

const VAULTS: readonly Vault[] = [
  pass,
  onePassword,
  bitwarden,
  keepassxc,
  Deno.build.os === "darwin" ? macosKeychain : secretService,
  gopass,
  onePasswordDocuments,
  bitwardenAttachments,
];

const unavailable = new Map<Vault, Unavailable>();

/** Each reference's value, or the Failure that says why there is none. No message holds a value. */
export async function lookUpSecrets(
  references: readonly string[],
  options: VaultOptions,
): Promise<Map<string, string | Failure>> {
  const results = new Map<string, string | Failure>();
  // One at a time, so that two managers never ask at the terminal together.
  for (const reference of new Set(references)) results.set(reference, await lookUp(reference, options));
  return results;
}

async function lookUp(reference: string, options: VaultOptions): Promise<string | Failure> {
  if (reference === UNNAMED_SECRET) return "";
  const ciphertext = ciphertextIn(reference);
  if (ciphertext) {
    const { openCiphertext } = await import("./ciphertext.ts");
    return await openCiphertext(ciphertext, options).catch((error: unknown) => {
      if (!(error instanceof Failure)) throw error;
      return new DependsOnMachine(error.message, error.hint);
    });
  }
  const cannot = `cannot look up ${JSON.stringify(reference)}`;
  const vault = VAULTS.find(({ prefix }) => reference.startsWith(prefix));
  if (!vault) {
    const known = VAULTS.map(({ prefix }) => prefix).join(", ");
    return new Failure(`${cannot}: it names no known password manager`, `start it with one of ${known}`);
  }
  const rest = reference.slice(vault.prefix.length);
  const [name, field] = vault.ownSyntax ? [rest] : splitField(rest);
  if (name === "" || /\p{Cc}/u.test(rest)) {
    return new Failure(`${cannot}: it does not name an entry`, `write it like ${vault.example}`);
  }
  try {
    return await readValue(vault, name, field, options);
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    if (error instanceof Unavailable) unavailable.set(vault, error);
    return new DependsOnMachine(`${cannot}: ${error.message}`, error.hint);
  }
}

/** Splits at the last `#`, so a name that holds one can be written with another at its end. */
function splitField(text: string): [name: string, field?: string] {
  const at = text.lastIndexOf("#");
  return at < 0 ? [text] : [text.slice(0, at), text.slice(at + 1) || undefined];
}

async function readValue(
  vault: Vault,
  name: string,
  field: string | undefined,
  options: VaultOptions,
): Promise<string> {
  if (unavailable.has(vault)) throw unavailable.get(vault);
  requireInstalled(vault);
  const value = await vault.read(name, field, options);
  if (value.trim() === "") throw new Failure("its value is empty", "give it a value, or name another field");
  // What decoding leaves of bytes that are not UTF-8. A file would get a wrong password.
  if (value.includes("\uFFFD")) throw new Failure("its value is not text", "store it as UTF-8, or in base64");
  return value;
}
