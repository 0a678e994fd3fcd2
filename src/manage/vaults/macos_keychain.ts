/** The keychain of macOS. The manual of `security` gives no exit codes, so only its words tell errors apart. */
import { Failure } from "../../system/errors.ts";
import { runManager, Unavailable, type Vault } from "./vault.ts";

/** The call that its message names. The rest of that message is the system's, and may be in another language. */
const NOT_FOUND = "SecKeychainSearchCopyNext";

export const macosKeychain: Vault = {
  prefix: "keychain:",
  example: "keychain:SERVICE#ACCOUNT",
  program: "security",
  installHint: "put /usr/bin on PATH",
  async read(service, account, options) {
    // -w prints a value that is not plain ASCII in hex, with no sign that it did. -g marks it with 0x.
    const args = ["find-generic-password", "-g", "-s", service, ...(account ? ["-a", account] : [])];
    const { ok, code, stderr } = await runManager("security", args, options);
    if (ok) return parsePassword(stderr);
    if (stderr.includes(NOT_FOUND)) {
      throw new Failure(
        "the keychain has no such item",
        "add it with: security add-generic-password -s SERVICE -a ACCOUNT -w",
      );
    }
    // It says nothing when it finds the item and cannot read it: no dialog can be shown, or the dialog was refused.
    if (stderr.trim() === "") {
      throw new Unavailable(
        "the keychain is locked, or access was refused",
        "run security unlock-keychain, and allow access if macOS asks",
      );
    }
    // The value comes on standard error, so that is never quoted.
    throw new Failure(`security failed: exit code ${code}`, "check the item in Keychain Access");
  },
};

function parsePassword(text: string): string {
  const hex = /^password: 0x((?:[0-9a-f]{2})+)/im.exec(text)?.[1];
  if (hex) return new TextDecoder().decode(Uint8Array.fromHex(hex));
  return /^password: "(.*)"\s*$/m.exec(text)?.[1] ?? "";
}
