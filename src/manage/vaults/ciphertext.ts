/** A template's `decrypt`. Its result is asked for as a password manager's value is, and so is guarded like one. */
import { startsLikeAge } from "../../source/age/header.ts";
import type { Ciphertext } from "../../source/ciphertext.ts";
import { decrypt } from "../../source/secrets.ts";
import { nodeBehind } from "../../system/disk.ts";
import { Failure } from "../../system/errors.ts";
import { lastLine } from "../../system/process.ts";
import { RealDisk } from "../../system/real_disk.ts";
import { runManager, type VaultOptions } from "./vault.ts";

const WHAT = "the text that it gives to decrypt";

function notText(): Failure {
  return new Failure(`${WHAT} does not hold UTF-8`, "make it an encrypted file of its own");
}

async function openWithAge({ bytes, identity }: Ciphertext, options: VaultOptions): Promise<string> {
  const disk = new RealDisk();
  const key = [options.identity, identity].find((path) => path && nodeBehind(disk, path).kind === "file");
  const plaintext = await decrypt(disk, key ?? options.identity, bytes, WHAT);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(plaintext);
  } catch {
    throw notText();
  }
}

export async function openCiphertext(ciphertext: Ciphertext, options: VaultOptions): Promise<string> {
  if (startsLikeAge(ciphertext.bytes)) return await openWithAge(ciphertext, options);
  const input = new TextDecoder().decode(ciphertext.bytes);
  const flags = options.canAsk ? [] : ["--batch", "--pinentry-mode=error"];
  const result = await runManager("gpg", ["--quiet", ...flags, "--decrypt"], options, { input });
  if (result.ok && result.stdout.includes("\uFFFD")) throw notText();
  if (result.ok) return result.stdout;
  throw new Failure(
    `gpg cannot open ${WHAT}: ${lastLine(result)}`,
    "check that gpg has the key, and that it is unlocked",
  );
}
