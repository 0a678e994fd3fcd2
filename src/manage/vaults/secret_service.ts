/** The Secret Service of Linux desktops, such as GNOME Keyring. */
import { Failure } from "../../system/errors.ts";
import { lastLine } from "../../system/process.ts";
import { otherFailure, runManager, Unavailable, type Vault } from "./vault.ts";

export const secretService: Vault = {
  prefix: "keychain:",
  example: "keychain:SERVICE#ACCOUNT",
  program: "secret-tool",
  installHint: "install the package libsecret-tools, or libsecret",
  async read(service, account, options) {
    const attributes = ["--", "service", service, ...(account ? ["account", account] : [])];
    const result = await runManager("secret-tool", ["lookup", ...attributes], options);
    if (result.ok) return result.stdout;
    if (result.stderr.includes("textual password")) throw otherFailure("secret-tool", result);
    if (result.stderr.trim() !== "") {
      throw new Unavailable(
        `the Secret Service is locked or not running: ${lastLine(result)}`,
        "run this in a desktop session whose keyring is unlocked",
      );
    }
    // A lookup fails silently both for a missing item and for one that stayed locked. A search lists the latter.
    const search = await runManager("secret-tool", ["search", ...attributes], options);
    if (search.stdout.trim() !== "") {
      throw new Unavailable(
        "the keyring is locked",
        "unlock it in your desktop session, then run this again",
      );
    }
    throw new Failure(
      "the keyring has no such item",
      "add it with: secret-tool store --label=LABEL service SERVICE account ACCOUNT",
    );
  },
};
