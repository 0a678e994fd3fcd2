/** 1Password. No exit code of `op` names a kind of error, so only its words tell them apart. */
import { Failure } from "../../system/errors.ts";
import { otherFailure, runManager, Unavailable, type Vault } from "./vault.ts";

const MISSING = /isn't an? (item|vault|field)|does not have a field/;
const LOCKED = [
  /not (currently )?signed in/i,
  /session expired|invalid session|no active session|could not find session token/i,
  /authorization (prompt|timeout)/i,
  /no accounts configured|connecting to desktop app/i,
];

export const onePassword: Vault = {
  prefix: "op://",
  example: "op://vault/item/field",
  program: "op",
  installHint: "install the 1Password CLI: https://developer.1password.com/docs/cli",
  ownSyntax: true,
  async read(name, _field, options) {
    const result = await runManager("op", ["read", "--no-newline", `op://${name}`], options);
    if (result.ok) return result.stdout;
    if (MISSING.test(result.stderr)) {
      throw new Failure("1Password has no such vault, item or field", "to list the items, run: op item list");
    }
    if (LOCKED.some((words) => words.test(result.stderr))) {
      throw new Unavailable("1Password is locked", 'unlock its app, or sign in with: eval "$(op signin)"');
    }
    throw otherFailure("op", result);
  },
};
