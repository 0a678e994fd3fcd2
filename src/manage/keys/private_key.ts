/** A private key where a public one belongs. */
import { Misuse } from "../../system/errors.ts";

const PRIVATE_KEY = /AGE-SECRET-KEY-|AGE-PLUGIN-[A-Z\d._+-]+-1|-----BEGIN [A-Z ]*PRIVATE KEY/i;

export function refusePrivateKey(text: string): void {
  if (!PRIVATE_KEY.test(text)) return;
  throw new Misuse(
    "that is a private key, which must stay in its own file; dotfiler has not stored it",
    "its public key is what dotfiler secrets key prints, or an SSH key's .pub file; if you typed it, clear it from your shell's history",
  );
}
