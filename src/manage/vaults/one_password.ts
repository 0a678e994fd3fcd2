/** 1Password. No exit code of `op` names a kind of error, so only its words tell them apart. */
import { Failure } from "../../system/errors.ts";
import { otherFailure, runManager, Unavailable, type Vault, type VaultOptions } from "./vault.ts";

const MISSING = /isn't an? (item|vault|field)|does not have a field/;
const LOCKED = [
  /not (currently )?signed in/i,
  /session expired|invalid session|no active session|could not find session token/i,
  /authorization (prompt|timeout)/i,
  /no accounts configured|connecting to desktop app/i,
];

/** Our own ending of a reference, which op takes as a flag. */
const ACCOUNT = /[?&]account=([^&]+)$/;

async function ask(
  name: string,
  argumentsFor: (name: string) => string[],
  options: VaultOptions,
): Promise<string> {
  const account = ACCOUNT.exec(name)?.[1];
  const args = [...account ? [`--account=${account}`] : [], ...argumentsFor(name.replace(ACCOUNT, ""))];
  const result = await runManager("op", args, options);
  if (result.ok) return result.stdout;
  if (MISSING.test(result.stderr)) {
    throw new Failure("1Password has no such vault, item or field", "to list the items, run: op item list");
  }
  if (LOCKED.some((words) => words.test(result.stderr))) {
    throw new Unavailable("1Password is locked", 'unlock its app, or sign in with: eval "$(op signin)"');
  }
  throw otherFailure("op", result);
}

export const onePassword: Vault = {
  prefix: "op://",
  example: "op://vault/item/field",
  program: "op",
  installHint: "install the 1Password CLI: https://developer.1password.com/docs/cli",
  ownSyntax: true,
  read: (name, _field, options) => ask(name, (name) => ["read", "--no-newline", `op://${name}`], options),
};

function documentArguments(name: string): string[] {
  const slash = name.indexOf("/");
  const vault = slash > 0 ? [`--vault=${name.slice(0, slash)}`] : [];
  return ["document", "get", ...vault, "--", name.slice(slash + 1)];
}

export const onePasswordDocuments: Vault = {
  ...onePassword,
  prefix: "op-document:",
  example: "op-document:vault/item",
  read: (name, _field, options) => ask(name, documentArguments, options),
};
